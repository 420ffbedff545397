// From a search's last list to the answer that the caller gets.
#pragma once

#include <algorithm>

#include "paper/point_lists.hpp"
#include "runtime/rows.hpp"

namespace barneswall::BW_ISA {

// The distinct points of a list, back beside the job's only row. They are ordered by distance, and those
// whose distances differ by no more than rounding are ordered lexicographically.
template <class T>
[[gnu::noinline]] std::vector<double> sorted_points(const T* coordinates, Range range, const Job& job) {
  const size_t n = size_t{1} << job.log2_dimension;
  std::vector<double> y(n);
  read_row(job, 0, y.data());

  struct Entry {
    double distance;
    const T* point;
  };
  std::vector<Entry> entries;
  entries.reserve(range.end - range.begin);
  for (size_t number = range.begin; number < range.end; number++) {
    Entry entry{0, coordinates + number * n};
    for (size_t i = 0; i < n; i++) entry.distance += (y[i] - entry.point[i]) * (y[i] - entry.point[i]);
    entries.push_back(entry);
  }
  std::sort(entries.begin(), entries.end(), [](Entry a, Entry b) { return a.distance < b.distance; });

  constexpr size_t comparisons_between_checkpoints = 1 << 14;  // About a millisecond, with cache misses.
  size_t comparisons = 0;
  const auto is_gap = [](Entry a, Entry b) { return b.distance - a.distance > kDistanceError<double> * b.distance; };
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last = std::adjacent_find(first, entries.end(), is_gap);
    const auto end = last == entries.end() ? last : last + 1;
    std::sort(first, end, [&](Entry a, Entry b) {
      if (++comparisons % comparisons_between_checkpoints == 0) job.team.checkpoint();
      return std::lexicographical_compare(a.point, a.point + n, b.point, b.point + n);
    });
    first = end;
  }

  std::vector<double> points;
  points.reserve(entries.size() * n);
  for (const Entry& entry : entries)
    if (points.empty() || !std::equal(entry.point, entry.point + n, points.end() - n))
      points.insert(points.end(), entry.point, entry.point + n);
  restore_points(job, points);
  return points;
}

}  // namespace barneswall::BW_ISA
