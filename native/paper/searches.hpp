// The two uses of Algorithm 3: listing a ball, and proving a point the closest.
#pragma once

#include "paper/ball.hpp"
#include "paper/sorted_points.hpp"
#include "runtime/row_queue.hpp"

namespace barneswall::BW_ISA {

// Leaves in the first of `lists` the points that the search finds in the closed ball, some of them twice.
template <int n>
void list_ball(const double* y, double squared_radius, Budget& budget, Lists<n, double>& lists) {
  // The search looks a little further, which also moves every split clear of the ties that
  // structured targets are full of.
  constexpr double further = 1e-9;
  const Target<double> target{y, squared_radius * (1 + further) + further * further};
  std::make_unique<Ball<n>>()->search({&target, 1}, lists, budget);

  Range& range = lists.ranges[0];
  size_t kept = range.begin;
  for (size_t entry = range.begin; entry < range.end; entry++) {
    std::memmove(lists.point(kept), lists.point(entry), n * sizeof(double));
    kept += squared_distance<n>(y, lists.point(kept)) <= squared_radius;
  }
  range.end = kept;
}

// The closed ball around the job's only row. The caller has allowed for rounding in `squared_radius`.
template <int n>
std::vector<double> points_within(const Job& job, double squared_radius, size_t max_points, SearchLimits limits) {
  std::vector<double> y(n), points;
  const auto search = [&](Budget& budget) {
    Lists<n, double> lists;
    list_ball<n>(y.data(), job.rotated ? squared_radius / 2 : squared_radius, budget, lists);
    points = sorted_points(lists.coordinates.data(), lists.ranges[0], job);
    if (points.size() > max_points * n) throw Refusal(Refusal::Reason::kTooManyPoints);
  };

  // The lists of halves can be far longer than a short answer. So look first with short lists, which is
  // quick, and either misses nothing or most likely shows that the ball holds too many.
  constexpr size_t least_room = 4096, room_per_point = 4, worthwhile_saving = 8;
  const size_t short_lists = std::max(least_room, room_per_point * max_points);
  job.team.run(1, [&] {
    read_row(job, 0, y.data());
    if (short_lists * worthwhile_saving <= limits.max_held) {
      Budget glance(job, {short_lists, limits.max_work}, Budget::WhenFull::kCutListsShort);
      search(glance);
      if (!glance.has_cut()) return;
    }
    Budget budget(job, limits);
    search(budget);
  });
  return points;
}

// Exact decoding from a good guess: the guess stands unless the ball that it bounds holds a closer point.
template <int n>
void improve_to_closest(const Job& job, SearchLimits limits) {
  RowQueue queue(job, 1);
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
      naming_row(row, [&] { ball->search({&target, 1}, closer, budget); });
      if (closer.ranges[0].begin < closer.ranges[0].end) write_row(job, row, closer.point(closer.nearest(0)));
    }
  });
}

}  // namespace barneswall::BW_ISA
