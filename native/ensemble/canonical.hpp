// Reduces a fixed-point target modulo BW_n, to the one member of its coset in the basis's own cell.
//
// Coarse reliabilities often tie, and how a pass breaks a tie depends on the lattice point underneath.
// After this no such point is left, so shifting a row by a lattice point shifts its answer exactly.
#pragma once

#include <algorithm>
#include <array>

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// Each value of a vector gains (sign = 1) or loses the one whose index lacks `bit`, if its own has it.
template <int bit, int sign, class V>
BW_INLINE V subset_stage(V a) {
  constexpr int bytes = sizeof a;
  V lower;
  if constexpr (bit == 1) {
    lower = (V)((Vec<uint32_t, bytes>)a << 16);
  } else if constexpr (bit == 2) {
    lower = (V)((Vec<uint64_t, bytes>)a << 32);
  } else {
    using Words = Vec<uint64_t, bytes>;
    constexpr int words = bytes / 8, step = bit / 4;
    lower = [&]<int... i>(std::integer_sequence<int, i...>) {
      return (V)__builtin_shufflevector((Words)a, Words{}, (i & step ? i - step : words + i)...);
    }(std::make_integer_sequence<int, words>{});
  }
  const V result = sign > 0 ? a + lower : a - lower;
  if constexpr (2 * bit < bytes / 2)
    return subset_stage<2 * bit, sign>(result);
  else
    return result;
}

// With sign = 1, from a polynomial's coefficients to its table of values; with -1, back.
template <int sign, class V, int count>
BW_INLINE void subset_transform(V (&values)[count]) {
  BW_UNROLL
  for (V& value : values) value = subset_stage<1, sign>(value);
  BW_UNROLL
  for (int bit = 1; bit < count; bit *= 2) {
    BW_UNROLL
    for (int k = 0; k < count / 2; k++) {
      const int low = k + (k & -bit);
      values[low + bit] += sign > 0 ? values[low] : -values[low];
    }
  }
}

// The lattice's unit is 2^unit_bit.
template <int n, int unit_bit>
BW_INLINE void reduce_modulo_lattice(int16_t* target) {
  static constexpr auto below_diagonal = [] {
    std::array<int16_t, n> masks;
    for (unsigned i = 0; i < n; i++) masks[i] = int16_t((1 << (unit_bit + std::popcount(i) / 2)) - 1);
    return masks;
  }();
  constexpr int width = std::min(n, kLanes<int16_t>);
  using V = Vec<int16_t, 2 * width>;
  V values[n / width];
  BW_UNROLL
  for (int i = 0; i < n / width; i++) values[i] = load<V>(target + i * width);
  subset_transform<-1>(values);
  BW_UNROLL
  for (int i = 0; i < n / width; i++) values[i] &= load<V>(&below_diagonal[i * width]);
  subset_transform<1>(values);
  BW_UNROLL
  for (int i = 0; i < n / width; i++) store(target + i * width, values[i]);
}

}  // namespace barneswall::BW_ISA
