// Between points and their coordinates in the triangular basis. Nothing here depends on the instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

namespace barneswall {

// `count` rows of a lattice.
struct Basis {
  size_t count, dimension;
  bool rotated;
  double scale;
};

// A value of an unscaled point may be off by absolute + relative |value|, and is at most `limit` in size.
struct Tolerance {
  double absolute, relative, limit;
};

struct BasisKernels {
  // Returns how many rows come before the first that is not all integers, or whose point is not exact in a double.
  size_t (*to_points)(const Basis&, const double* z, double* x);
  // z may be null. It gets the coordinates of the rounded row, rounded down, even if that is no point.
  void (*to_coordinates)(const Basis&, const Tolerance&, const double* x, int64_t* z, bool* is_point);
};

}  // namespace barneswall
