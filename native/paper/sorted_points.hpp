// From a search's last list to the answer that the caller gets.
#pragma once

#include <numeric>

#include "paper/point_lists.hpp"
#include "runtime/rows.hpp"

namespace barneswall::BW_ISA {

// The distinct points of a list, in order, and back beside the job's only row.
template <class T>
[[gnu::noinline]] std::vector<double> sorted_points(Order<T> before, Range range, const Job& job) {
  std::vector<size_t> entries(range.end - range.begin);
  std::iota(entries.begin(), entries.end(), range.begin);
  constexpr size_t comparisons_between_checkpoints = 1 << 14;  // About a millisecond, with cache misses.
  size_t comparisons = 0;
  std::sort(entries.begin(), entries.end(), [&](size_t a, size_t b) {
    if (++comparisons % comparisons_between_checkpoints == 0) job.team.checkpoint();
    return before(a, b);
  });
  const size_t n = before.n;
  std::vector<double> points;
  points.reserve(entries.size() * n);
  for (size_t entry : entries) {
    const T* point = before.coordinates + entry * n;
    if (points.empty() || !std::equal(point, point + n, points.end() - n))
      points.insert(points.end(), point, point + n);
  }
  restore_points(job, points);
  return points;
}

}  // namespace barneswall::BW_ISA
