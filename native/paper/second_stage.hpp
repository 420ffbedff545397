// The second stage of Algorithm 4: the search for v, once one half has been decoded as u.
#pragma once

#include "paper/point_lists.hpp"

namespace barneswall::BW_ISA {

template <int h, class T>
class SecondStage {
 public:
  void clear() {
    targets_.shrink_to(0);
    rows_.shrink_to(0);
  }

  // Adds the target R^-1 (other_half - u). R doubles squared distances, so it gets half of what is left.
  BW_INLINE void add(const T* __restrict other_half, const T* __restrict u, T bound_left) {
    T* __restrict row = rows_.extend(h);
    for (int i = 0; i < h; i += 2) {
      const T a = other_half[i] - u[i], b = other_half[i + 1] - u[i + 1];
      row[i] = (a + b) * T(0.5);
      row[i + 1] = (a - b) * T(0.5);
    }
    targets_.push({nullptr, bound_left * T(0.5)});
  }

  size_t size() const { return targets_.size(); }

  Targets<T> targets() {
    for (size_t t = 0; t < targets_.size(); t++) targets_[t].y = rows_.data() + t * h;  // Rows move as they grow.
    return targets_;
  }

  // (u, u + R v) when u decoded side 0, and (u + R v, u) when it decoded side 1.
  BW_INLINE static void join(int side, const T* __restrict u, const T* __restrict v, T* __restrict point) {
    T* other = point + (1 - side) * h;
    std::memcpy(point + side * h, u, h * sizeof(T));
    for (int i = 0; i < h; i += 2) {
      other[i] = u[i] + (v[i] + v[i + 1]);
      other[i + 1] = u[i + 1] + (v[i] - v[i + 1]);
    }
  }

 private:
  Growing<Target<T>> targets_;
  Growing<T> rows_;
};

}  // namespace barneswall::BW_ISA
