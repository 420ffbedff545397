// Algorithm 2, one target per lane.
//
// Two things differ from the printed form, and neither changes the answer. A call writes the residual
// y - x in place of the point x and returns its squared norm, since the level above needs just those. And
// where the paper multiplies the target by R^-1 and the answer by R, a call here is told to decode in the
// rotated lattice: it decodes in `unit` * BW_n, or in `unit` * R BW_n if `rotated`.
#pragma once

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

template <class V>
BW_INLINE V nearest_in_z2(const V* y, V* residual) {
  for (int i = 0; i < 2; i++) residual[i] = y[i] - round_to_integer<Element<V>>(y[i]);
  return residual[0] * residual[0] + residual[1] * residual[1];
}

// At n = 4 the recursion finds the closest point, and this is a shorter way to it. The points of R BW_4
// have four even coordinates or four odd ones; the odd ones win if the even ones are off by more than 2.
template <class V>
BW_INLINE V nearest_in_rotated_bw4(const V* y, V* residual, V unit) {
  const V rounder = unit * (2 * kRounder<Element<V>>);
  V error[4];
  BW_UNROLL
  for (int i = 0; i < 4; i++) error[i] = y[i] - ((y[i] + rounder) - rounder);
  const V off = (abs(error[0]) + abs(error[1])) + (abs(error[2]) + abs(error[3]));
  const V step = off > unit + unit ? unit : V{};
  BW_UNROLL
  for (int i = 0; i < 4; i++) residual[i] = error[i] - with_sign_of(error[i], step);
  const V to_even = (error[0] * error[0] + error[1] * error[1]) + (error[2] * error[2] + error[3] * error[3]);
  return to_even - (step + step) * (off - (unit + unit));
}

template <int n, bool rotated, class V>
V bounded_by_halves(const V* __restrict y, V* __restrict residual, V unit, V* scratch);

template <int n, bool rotated = false, class V>
BW_INLINE V bounded(const V* y, V* residual, V unit, V* scratch) {
  if constexpr (n > 4) {
    return bounded_by_halves<n, rotated>(y, residual, unit, scratch);
  } else if constexpr (n == 2) {
    return nearest_in_z2(y, residual);  // Only a caller gets here, never the recursion.
  } else if constexpr (rotated) {
    return nearest_in_rotated_bw4(y, residual, unit);
  } else {
    constexpr Element<V> half = 0.5;
    const V target[4] = {y[0] + y[1], y[0] - y[1], y[2] + y[3], y[2] - y[3]};
    V e[4];
    const V distance = nearest_in_rotated_bw4(target, e, unit);
    for (int i = 0; i < 4; i += 2) {
      residual[i] = (e[i] + e[i + 1]) * half;
      residual[i + 1] = (e[i] - e[i + 1]) * half;
    }
    return distance * half;
  }
}

template <int n, bool rotated, class V>
[[gnu::noinline]] V bounded_by_halves(const V* __restrict y, V* __restrict residual, V unit, V* scratch) {
  constexpr int h = n / 2;
  const V *y1 = y, *y2 = y + h;
  const V next_unit = rotated ? unit + unit : unit;  // R R = 2
  Temporary<V, h> u1(scratch), u2(scratch), v1(scratch), v2(scratch), rest1(scratch), rest2(scratch);

  const V to_u1 = bounded<h, rotated>(y1, u1.data(), unit, scratch);
  const V to_u2 = bounded<h, rotated>(y2, u2.data(), unit, scratch);

  for (int i = 0; i < h; i++) {
    const V gap = y2[i] - y1[i];
    rest2[i] = u1[i] + gap;  // y2 less the point u1
    rest1[i] = u2[i] - gap;  // y1 less the point u2
  }
  const V to_v2 = bounded<h, !rotated>(rest2.data(), v2.data(), next_unit, scratch);
  const V to_v1 = bounded<h, !rotated>(rest1.data(), v1.data(), next_unit, scratch);

  // The closer of (u1, u1 + v2) and (u2 + v1, u2); the first if they tie.
  const V first = to_u1 + to_v2, second = to_u2 + to_v1;
  for (int i = 0; i < h; i++) {
    residual[i] = second < first ? v1[i] : u1[i];
    residual[h + i] = second < first ? u2[i] : v2[i];
  }
  return min(second, first);
}

template <int n, class T>
struct Bounded {
  static constexpr int kScratch = 6 * n;  // Six halves at each level.
  BW_INLINE Vec<T> operator()(const Vec<T>* y, Vec<T>* residual, Vec<T>* scratch) const {
    return bounded<n>(y, residual, splat<Vec<T>>(1), scratch);
  }
};

}  // namespace barneswall::BW_ISA
