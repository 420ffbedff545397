// The lists that Algorithms 3 and 5 work on. Both run on many targets at once, level by level, so that the calls of
// Algorithm 2 at each level fill SIMD lanes.
#pragma once

#include <algorithm>
#include <span>

#include "paper/growing.hpp"
#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

// Only the points within squared distance `bound` of y are wanted.
template <class T>
struct Target {
  const T* y;
  T bound;
};

// More than the relative error that rounding leaves in a squared distance, at any n.
template <class T>
constexpr T kDistanceError = 1024 * std::numeric_limits<T>::epsilon();

template <class T>
using Targets = std::span<const Target<T>>;

// The order in which lists are cut: by distance, then lexicographic. It compares the numbers of two entries.
template <class T>
struct Order {
  T *coordinates, *distances;
  size_t n;

  bool operator()(size_t a, size_t b) const {
    if (distances[a] != distances[b]) return distances[a] < distances[b];
    const T *p = coordinates + a * n, *q = coordinates + b * n;
    return std::lexicographical_compare(p, p + n, q, q + n);
  }
};

struct Range {
  size_t begin, end;
};

// One list of points for each of some targets: list t is the entries in ranges[t].
template <int n, class T>
struct Lists {
  void reset(size_t targets) {
    ranges.shrink_to(0);
    ranges.extend(targets);
    shrink_to(0);
  }
  void grow(size_t entries) {
    coordinates.extend(entries * n);
    distances.extend(entries);
  }
  void shrink_to(size_t entries) {
    coordinates.shrink_to(entries * n);
    distances.shrink_to(entries);
  }
  size_t size() const { return distances.size(); }
  T* point(size_t entry) const { return coordinates.data() + entry * n; }

  BW_INLINE T* add(T distance) {
    distances.push(distance);
    return coordinates.extend(n);
  }

  Order<T> order() const { return {coordinates.data(), distances.data(), n}; }

  size_t nearest(size_t target) const {
    size_t best = ranges[target].begin;
    for (size_t entry = best + 1; entry < ranges[target].end; entry++)
      if (order()(entry, best)) best = entry;
    return best;
  }

  Growing<Range> ranges;
  Growing<T> coordinates, distances;
};

}  // namespace barneswall::BW_ISA
