// Algorithm 5: the recursion of Algorithm 3, keeping the nearest few candidates at each step.
//
// A target's bound only saves work. The result is the paper's list less its entries beyond the bound,
// because a candidate is never nearer than the parts that it is made of.
#pragma once

#include "paper/budget.hpp"
#include "paper/second_stage.hpp"
#include "paper/single_points.hpp"
#include "paper/sorted_points.hpp"
#include "paper/truncated_list_leaves.hpp"
#include "runtime/row_queue.hpp"

namespace barneswall::BW_ISA {

// The first tier is the one in force; the rest are for the inner calls. No tier means Algorithm 2.
using Tiers = std::span<const ListTier>;

template <int n, class T>
class ListRecursion {
 public:
  [[gnu::noinline]] void decode(Targets<T> targets, Tiers tiers, Lists<n, T>& lists, Budget& budget) {
    lists.reset(targets.size());
    const auto single = [&](const Target<T>& target) { return tiers.empty() || single_points_.suffices(target.bound); };
    single_points_.settle(targets, single, lists, listed_, budget.team);
    budget.spend(targets.size() * n + (targets.size() - listed_.size()) * kWorkOfAlgorithm2<n>);
    if (listed_.size() == 0) return;
    if constexpr (n == 4) {
      if (tiers.size() == 1) {
        for (size_t first = 0; first < listed_.size(); first += kLanes<T>)
          ListsInBw4<T>::decode(targets, listed_.slice(first, kLanes<T>), tiers[0], lists);
        return;
      }
    }
    const size_t most_values = n * tiers[0].keep * (tiers.size() > 1 ? tiers[1].keep : 1);
    const size_t batch = std::clamp<size_t>(kValuesPerBatch / most_values, 1, kTargetsPerBatch);
    for (size_t first = 0; first < listed_.size(); first += batch) {
      split(targets, listed_.slice(first, batch), tiers, lists, budget);
    }
  }

 private:
  static constexpr int h = n / 2;
  static constexpr size_t kWorkPerCandidate = 64;     // Hashing and selecting, which outweigh the copying at small n.
  static constexpr size_t kTargetsPerBatch = 32;      // Enough to fill the lanes of the level below.
  static constexpr size_t kValuesPerBatch = 1 << 18;  // Long lists go in smaller batches, to stay in cache.

  // Algorithm 4, for both sides of every target at once.
  struct Subroutine {
    Lists<h, T> u, v;
    Growing<size_t> first_v;  // For each half, the list of v that belongs to its first u.
  };

  void split(Targets<T> targets, std::span<const size_t> chosen, Tiers tiers, Lists<n, T>& lists, Budget& budget) {
    halves_.shrink_to(0);
    for (size_t t : chosen)
      for (int side = 0; side < 2; side++) halves_.push({targets[t].y + side * h, targets[t].bound});

    const Tiers delta = tiers, two_thirds_delta = tiers.subspan(1);
    run(wide_first_, delta, two_thirds_delta, budget);
    run(narrow_first_, two_thirds_delta, delta, budget);

    for (size_t i = 0; i < chosen.size(); i++) {
      const size_t candidates = count(wide_first_, i) + count(narrow_first_, i);
      budget.spend(candidates * (n + kWorkPerCandidate));
      budget.may_hold((lists.size() + candidates) * n);
      selection_.start(lists, candidates);
      for (int side = 0; side < 2; side++) {
        offer(wide_first_, 2 * i + side);
        offer(narrow_first_, 2 * i + side);
      }
      lists.ranges[chosen[i]] = selection_.finish(tiers[0].keep);
    }
  }

  [[gnu::noinline]] void run(Subroutine& call, Tiers for_u, Tiers for_v, Budget& budget) {
    half_.decode(halves_, for_u, call.u, budget);
    second_.clear();
    call.first_v.shrink_to(0);
    for (size_t half = 0; half < halves_.size(); half++) {
      call.first_v.push(second_.size());
      for (size_t u = call.u.ranges[half].begin; u < call.u.ranges[half].end; u++)
        second_.add(halves_[half ^ 1].y, call.u.point(u), halves_[half].bound - call.u.distances[u]);
    }
    call.first_v.push(second_.size());
    half_.decode(second_.targets(), for_v, call.v, budget);
  }

  static size_t count(const Subroutine& call, size_t target) {
    size_t candidates = 0;
    for (size_t list = call.first_v[2 * target]; list < call.first_v[2 * target + 2]; list++)
      candidates += call.v.ranges[list].end - call.v.ranges[list].begin;
    return candidates;
  }

  BW_INLINE void offer(const Subroutine& call, size_t half) {
    size_t list = call.first_v[half];
    for (size_t u = call.u.ranges[half].begin; u < call.u.ranges[half].end; u++, list++) {
      for (size_t v = call.v.ranges[list].begin; v < call.v.ranges[list].end; v++) {
        second_.join(half % 2, call.u.point(u), call.v.point(v), selection_.next());
        selection_.offer(call.u.distances[u] + 2 * call.v.distances[v]);
      }
    }
  }

  SinglePoints<n, T> single_points_;
  Growing<size_t> listed_;
  Growing<Target<T>> halves_;
  SecondStage<h, T> second_;
  Subroutine wide_first_, narrow_first_;
  Selection<n, T> selection_;
  ListRecursion<h, T> half_;
};

template <class T>
class ListRecursion<2, T> {
 public:
  void decode(Targets<T> targets, Tiers tiers, Lists<2, T>& lists, Budget&) {
    list_in_z2(targets, tiers.empty() ? ListTier{0, 1} : tiers[0], lists, truncate_);
  }

 private:
  Truncation<T> truncate_;
};

template <int n, class T>
void decode_with_lists(const Job& job, Tiers tiers, SearchLimits limits) {
  // Quick rows go several at a time, to fill the lanes. A slow one fills them alone.
  constexpr size_t quick_rows = 8;
  const bool is_slow = tiers.size() > 1 || n > 64 || limits.max_work != UINT64_MAX;  // A limit is for one row.
  RowQueue queue(job, is_slow ? 1 : quick_rows);
  job.team.run(queue.grains(), [&] {
    const auto recursion = std::make_unique<ListRecursion<n, T>>();
    std::vector<T> rows(quick_rows * n);
    std::vector<Target<T>> targets;
    Lists<n, T> lists, unbounded;
    Budget budget(job, limits);
    const auto decode = [&](Targets<T> some, Tiers with, Lists<n, T>& into, size_t row) {
      naming_row(row, [&] { recursion->decode(some, with, into, budget); });
    };
    for (RowQueue::Cursor at; queue.take(at); job.team.checkpoint()) {
      targets.clear();
      budget.restart();
      for (size_t i = 0; i < at.end - at.begin; i++) {
        read_row(job, at.begin + i, &rows[i * n]);
        targets.push_back({&rows[i * n], std::numeric_limits<T>::infinity()});
      }

      // The list's best entry is hardly ever further than Algorithm 2's answer, so look within that first.
      decode(targets, {}, lists, at.begin);
      for (size_t i = 0; i < targets.size(); i++)
        targets[i].bound = lists.distances[lists.ranges[i].begin] + n * kDistanceError<T>;
      decode(targets, tiers, lists, at.begin);

      for (size_t i = 0; i < targets.size(); i++) {
        if (lists.ranges[i].begin < lists.ranges[i].end) {
          write_row(job, at.begin + i, lists.point(lists.nearest(i)));
        } else {
          targets[i].bound = std::numeric_limits<T>::infinity();
          decode({&targets[i], 1}, tiers, unbounded, at.begin + i);
          write_row(job, at.begin + i, unbounded.point(unbounded.nearest(0)));
        }
      }
    }
  });
}

template <int n, class T>
std::vector<double> list_candidates(const Job& job, Tiers tiers, SearchLimits limits) {
  std::vector<double> points;
  job.team.run(1, [&] {
    std::vector<T> y(n);
    read_row(job, 0, y.data());
    const Target<T> target{y.data(), std::numeric_limits<T>::infinity()};
    Lists<n, T> lists;
    Budget budget(job, limits);
    std::make_unique<ListRecursion<n, T>>()->decode({&target, 1}, tiers, lists, budget);
    points = sorted_points(lists.coordinates.data(), lists.ranges[0], job);
  });
  return points;
}

}  // namespace barneswall::BW_ISA
