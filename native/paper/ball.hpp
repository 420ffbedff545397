// Algorithms 3 and 4: every point of BW_n within a bound of a target.
//
// One half of such a point takes at most half the bound. So list each half within half the bound, and for
// each u listed, list the other half within what u leaves. The paper rounds what is left up to one of two
// radii, for the sake of its analysis; using it exactly finds the same points and visits fewer.
#pragma once

#include <cmath>

#include "paper/budget.hpp"
#include "paper/second_stage.hpp"
#include "paper/single_points.hpp"
#include "runtime/rows.hpp"

namespace barneswall::BW_ISA {

template <int n>
class Ball {
 public:
  [[gnu::noinline]] void search(Targets<double> targets, Lists<n, double>& lists, Budget& budget) {
    lists.reset(targets.size());
    const auto small = [](const Target<double>& target) { return SinglePoints<n, double>::suffices(target.bound); };
    single_points_.settle(targets, small, lists, large_, budget.team);
    budget.spend(targets.size() * n + (targets.size() - large_.size()) * kWorkOfAlgorithm2<n>);
    held_ = 0;
    for (size_t first = 0; first < large_.size();) {
      const std::span<const size_t> batch = next_batch(targets, first);
      split(targets, batch, lists, budget);
      first += batch.size();
    }
  }

 private:
  static constexpr int h = n / 2;
  static constexpr size_t kTargetsPerBatch = 32;  // Enough to fill the lanes of the level below.
  static constexpr size_t kSecondStagesPerBatch = std::max(8, 4096 / n);  // The same, within the first cache.
  static constexpr double kModestBound = n / 2.0 * 0.6;  // Lists hold 2n points at delta = 1/2, then soar.
  static constexpr double kRounding = 1e-12;             // Relative, in a squared distance.

  // A few targets at a time; but one alone when its lists may be long, so that memory follows the limit.
  std::span<const size_t> next_batch(Targets<double> targets, size_t first) const {
    const std::span<const size_t> most = large_.slice(first, kTargetsPerBatch);
    size_t modest = 0;
    while (modest < most.size() && targets[most[modest]].bound < kModestBound) modest++;
    return most.first(std::max<size_t>(modest, 1));
  }

  void split(Targets<double> targets, std::span<const size_t> chosen, Lists<n, double>& lists, Budget& budget) {
    halves_.shrink_to(0);
    for (size_t t : chosen) {
      lists.ranges[t] = {0, 0};
      for (int side = 0; side < 2; side++) halves_.push({targets[t].y + side * h, targets[t].bound / 2});
    }
    if (!budget.may_hold(held_)) return;
    half_.search(halves_, u_, budget);

    for (size_t half = 0; half < halves_.size(); half++) {
      const Target<double>& target = targets[chosen[half / 2]];
      for (size_t u = u_.ranges[half].begin; u < u_.ranges[half].end && budget.may_hold(held_); u++) {
        second_.add(halves_[half ^ 1].y, u_.point(u), target.bound - u_.distances[u]);
        origins_.push({chosen[half / 2], int(half % 2), u});
        if (second_.size() == kSecondStagesPerBatch) complete(targets, lists, budget);
      }
    }
    complete(targets, lists, budget);
  }

  // Runs the waiting second stages, and joins each v to its u.
  [[gnu::noinline]] void complete(Targets<double> targets, Lists<n, double>& lists, Budget& budget) {
    if (second_.size() == 0) return;
    half_.search(second_.targets(), v_, budget);
    for (size_t i = 0; i < origins_.size(); i++) {
      const auto [t, side, u] = origins_[i];
      auto& range = lists.ranges[t];
      if (range.begin == range.end) range = {lists.size(), lists.size()};
      // Side 0 has found the points whose left half is within half the bound. One within rounding error of
      // that is kept from both sides, and the caller drops the copy.
      const double found_below = side == 0 ? -1 : targets[t].bound / 2 * (1 - kRounding);
      for (size_t v = v_.ranges[i].begin; v < v_.ranges[i].end; v++) {
        if (2 * v_.distances[v] < found_below) continue;
        held_ += n;
        if (!budget.may_hold(held_)) break;
        second_.join(side, u_.point(u), v_.point(v), lists.add(u_.distances[u] + 2 * v_.distances[v]));
      }
      range.end = lists.size();
      budget.spend((v_.ranges[i].end - v_.ranges[i].begin) * n);
    }
    second_.clear();
    origins_.shrink_to(0);
  }

  struct Origin {
    size_t target;
    int side;
    size_t u;
  };

  SinglePoints<n, double> single_points_;
  Growing<size_t> large_;
  Growing<Target<double>> halves_;
  SecondStage<h, double> second_;
  Growing<Origin> origins_;
  Lists<h, double> u_, v_;
  Ball<h> half_;
  size_t held_ = 0;
};

template <>
class Ball<2> {
 public:
  [[gnu::noinline]] void search(Targets<double> targets, Lists<2, double>& lists, Budget& budget) {
    lists.reset(targets.size());
    for (size_t t = 0; t < targets.size(); t++) {
      const auto [y, bound] = targets[t];
      const size_t begin = lists.size();
      constexpr double margin = 1e-9;  // The square may be too large, since each point is then measured.
      const double radius = std::sqrt(std::max(bound, 0.0)) + margin;
      const double low[2] = {std::ceil(y[0] - radius) + 0.0, std::ceil(y[1] - radius) + 0.0};  // Never -0.
      for (double a = low[0]; a <= y[0] + radius; a++) {
        for (double b = low[1]; b <= y[1] + radius; b++) {
          const double point[2] = {a, b}, distance = squared_distance<2>(y, point);
          if (distance <= bound) std::copy_n(point, 2, lists.add(distance));
        }
        if (!budget.may_hold(2 * lists.size())) break;
        budget.spend(4 + uint64_t(4 * radius));
      }
      lists.ranges[t] = {begin, lists.size()};
    }
  }
};

}  // namespace barneswall::BW_ISA
