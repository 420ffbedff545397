// Algorithm 2 for other kernels, on rows that are already placed.
#pragma once

#include <memory>

#include "paper/bounded.hpp"
#include "simd/transpose.hpp"

namespace barneswall::BW_ISA {

template <int n, class T>
class BoundedRunner {
 public:
  // Decodes kLanes<T> rows into `points`, and returns the squared distances.
  Vec<T> operator()(const T* const* rows, T* const* points) {
    Vec<T>* y = memory_.get();
    Vec<T>* residual = y + n;
    rows_to_lanes<n>(rows, y);
    const Vec<T> distances = Bounded<n, T>()(y, residual, residual + n);
    for (int i = 0; i < n; i++) y[i] = round_to_integer<T>(y[i] - residual[i]);
    lanes_to_rows<n>(y, points);
    return distances;
  }

 private:
  std::unique_ptr<Vec<T>[]> memory_{new Vec<T>[2 * n + Bounded<n, T>::kScratch]};
};

}  // namespace barneswall::BW_ISA
