// The two uses of Algorithm 3: listing a ball, and proving a point the closest.
#pragma once

#include "paper/ball.hpp"
#include "paper/sorted_points.hpp"
#include "runtime/row_queue.hpp"

namespace barneswall::BW_ISA {

// The closed ball around the job's only row. The caller has allowed for rounding in `squared_radius`.
template <int n>
std::vector<double> points_within(const Job& job, double squared_radius, SearchLimits limits) {
  std::vector<double> y(n), points;
  job.team.run(1, [&] {
    read_row(job, 0, y.data());
    if (job.rotated) squared_radius /= 2;
    // The search looks a little further, which also moves every split clear of the ties that
    // structured targets are full of.
    constexpr double further = 1e-9;
    const Target<double> target{y.data(), squared_radius * (1 + further) + further * further};
    Budget budget(job, limits);
    Lists<n, double> lists;
    std::make_unique<Ball<n>>()->search({&target, 1}, lists, budget);

    auto& range = lists.ranges[0];
    size_t kept = range.begin;
    for (size_t entry = range.begin; entry < range.end; entry++) {
      lists.distances[kept] = squared_distance<n>(y.data(), lists.point(entry));
      std::memmove(lists.point(kept), lists.point(entry), n * sizeof(double));
      kept += lists.distances[kept] <= squared_radius;
    }
    range.end = kept;
    points = sorted_points(lists.order(), lists.ranges[0], job);
  });
  return points;
}

// Exact decoding from a good guess: the guess stands unless the ball that it bounds holds a closer point.
template <int n>
void improve_to_closest(const Job& job, SearchLimits limits) {
  RowQueue queue(job.count, 1);
  job.team.run(queue.grains(), [&] {
    const auto ball = std::make_unique<Ball<n>>();
    Budget budget(job, limits);
    Lists<n, double> closer;
    std::vector<double> y(n), guess(n);
    for (RowQueue::Cursor at; queue.take(at); job.team.checkpoint()) {
      const size_t row = at.begin;
      read_row(job, row, y.data());
      read_answer(job, row, guess.data());
      // Just inside the guess, because a deep hole has millions of points that tie with it.
      constexpr double inside = 1 - 1e-11;
      const Target<double> target{y.data(), squared_distance<n>(y.data(), guess.data()) * inside};
      budget.restart();
      try {
        ball->search({&target, 1}, closer, budget);
      } catch (Refusal& refusal) {
        refusal.row = row;
        throw;
      }
      if (closer.ranges[0].begin < closer.ranges[0].end) write_row(job, row, closer.point(closer.nearest(0)));
    }
  });
}

}  // namespace barneswall::BW_ISA
