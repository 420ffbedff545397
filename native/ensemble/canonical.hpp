// Reduces a fixed-point target modulo BW_n, to the one member of its coset in the basis's own cell.
//
// Coarse reliabilities often tie, and how a pass breaks a tie depends on the lattice point underneath.
// After this no such point is left, so shifting a row by a lattice point shifts its answer exactly.
#pragma once

#include <array>

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// With sign = 1, from a polynomial's coefficients to its table of values; with -1, back.
template <int n, int sign>
BW_INLINE void subset_transform(int16_t* values) {
  using Block = Vec<int16_t, 16>;
  const auto add = [](Block a, Block b) { return sign > 0 ? a + b : a - b; };
  for (int i = 0; i < n; i += 8) {
    Block a = load<Block>(values + i);
    a = add(a, (Block)((Vec<uint32_t, 16>)a << 16));
    a = add(a, (Block)((Vec<uint64_t, 16>)a << 32));
    store(values + i, add(a, __builtin_shufflevector(Block{}, a, 0, 1, 2, 3, 8, 9, 10, 11)));
  }
  BW_UNROLL
  for (int bit = 8; bit < n; bit *= 2) {
    BW_UNROLL
    for (int k = 0; k < n / 2; k += 8) {
      int16_t* high = values + k + (k & -bit) + bit;
      store(high, add(load<Block>(high), load<Block>(high - bit)));
    }
  }
}

// The lattice's unit is 2^unit_bit.
template <int n, int unit_bit>
void reduce_modulo_lattice(int16_t* target) {
  static constexpr auto below_diagonal = [] {
    std::array<int16_t, n> masks;
    for (unsigned i = 0; i < n; i++) masks[i] = int16_t((1 << (unit_bit + std::popcount(i) / 2)) - 1);
    return masks;
  }();
  using Block = Vec<int16_t, 16>;
  subset_transform<n, -1>(target);
  for (int i = 0; i < n; i += 8) store(target + i, load<Block>(target + i) & load<Block>(&below_diagonal[i]));
  subset_transform<n, 1>(target);
}

}  // namespace barneswall::BW_ISA
