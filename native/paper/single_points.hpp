// Where the recursions of Algorithms 3 and 5 end in Algorithm 2: lists of at most one point.
#pragma once

#include "paper/bounded_rows.hpp"
#include "paper/point_lists.hpp"

namespace barneswall::BW_ISA {

// Targets wait here until they fill the lanes.
template <int n, class T>
class SinglePoints {
 public:
  // Within a bound below the packing radius there is at most one point, and Algorithm 2 finds it.
  static bool suffices(T bound) { return bound < T(n / 8.0 * (1 - kDistanceError<T>)); }

  // Settles the targets that `chosen` accepts, and leaves the indices of the rest in `others`.
  template <class Chosen>
  void settle(Targets<T> targets, Chosen chosen, Lists<n, T>& lists, Growing<size_t>& others, Team& team) {
    others.shrink_to(0);
    size_t waiting[lanes];
    size_t* other = others.extend(targets.size());
    size_t count = 0, other_count = 0;
    for (size_t t = 0; t < targets.size(); t++) {
      const bool taken = chosen(targets[t]);
      // Written to both, and kept in one: a branch here would be mispredicted half the time.
      waiting[count] = t;
      other[other_count] = t;
      count += taken;
      other_count += !taken;
      if (count == lanes) decode(targets, waiting, std::exchange(count, 0), lists, team);
    }
    if (count > 0) decode(targets, waiting, count, lists, team);
    others.shrink_to(other_count);
  }

 private:
  static constexpr size_t lanes = kLanes<T>;

  [[gnu::noinline]] void decode(Targets<T> targets, const size_t* waiting, size_t count, Lists<n, T>& lists,
                                Team& team) {
    if constexpr (n >= 32) team.checkpoint();  // Below that, reading the clock would show in the time.
    const size_t first = lists.size();
    T* coordinates = lists.coordinates.extend(lanes * n);
    const T* rows[lanes];
    T* points[lanes];
    for (size_t lane = 0; lane < lanes; lane++) {
      rows[lane] = targets[waiting[std::min(lane, count - 1)]].y;
      points[lane] = coordinates + lane * n;
    }
    store(lists.distances.extend(lanes), runner_(rows, points));
    for (size_t lane = 0; lane < count; lane++) {
      const size_t entry = first + lane;
      lists.ranges[waiting[lane]] = {entry, entry + (lists.distances[entry] <= targets[waiting[lane]].bound)};
    }
  }

  BoundedRunner<n, T> runner_;
};

}  // namespace barneswall::BW_ISA
