// One multistage pass over the binary levels of BW_n, n = 2^m: RM(1, m), RM(3, m), RM(5, m), ...
//
// BW_n contains 2^(m/2) Z^n, so a coordinate matters only modulo 2^(m/2). It is held in fixed point with
// that period spanning all 16 bits: overflow does the reduction, and the arithmetic is exact.
#pragma once

#include "ensemble/reed_muller.hpp"
#include "simd/transpose.hpp"

namespace barneswall::BW_ISA {

// The lattice's unit is 2^kUnitBit<m> in a pass.
template <int m>
constexpr int kUnitBit = 16 - m / 2;

// 1 - 2 |distance to the nearest even multiple of the level's unit|, scaled down until no sum in the
// level's decoder can overflow.
template <int m, int level>
BW_INLINE Shorts reliability_of(Shorts y) {
  constexpr int headroom = m - 2 * level;
  constexpr int16_t quarter_turn = (1 << 14) + (1 << headroom) / 2;
  return (quarter_turn - abs(y << (15 - kUnitBit<m> - level))) >> headroom;
}

// Subtracts a nearby lattice point from y, level by level. `scratch` holds 4n vectors.
template <int m, int level = 0>
void multistage(Shorts* __restrict y, Shorts* scratch) {
  if constexpr (level < m / 2) {
    constexpr int n = 1 << m;
    Shorts *reliability = scratch, *word = scratch + n;
    for (int i = 0; i < n; i++) reliability[i] = reliability_of<m, level>(y[i]);
    decode_reed_muller<2 * level + 1, m>(reliability, word, scratch + 2 * n);
    for (int i = 0; i < n; i++) y[i] -= word[i] << (kUnitBit<m> + level);
    multistage<m, level + 1>(y, scratch);
  }
}

// The exact squared norm of each lane, so that a point has the same distance in every frame.
template <int n>
void squared_norms(const Shorts* y, uint64_t* norms) {
  Vec<uint32_t> wrapped[2] = {}, high[2] = {};
  for (int i = 0; i < n; i += 2) {
    const Vec<uint32_t> squares[2] = {add_squared_pairs(interleave<0>(y[i], y[i + 1])),
                                      add_squared_pairs(interleave<1>(y[i], y[i + 1]))};
    BW_UNROLL
    for (int k = 0; k < 2; k++) {
      wrapped[k] += squares[k];
      high[k] += squares[k] >> 16;
    }
  }
  for (int k = 0; k < 2; k++) {
    const Vec<uint32_t> low = wrapped[k] - (high[k] << 16);
    for (int i = 0; i < kLanes<uint32_t>; i++) norms[i / 4 * 8 + k * 4 + i % 4] = (uint64_t{high[k][i]} << 16) + low[i];
  }
}

}  // namespace barneswall::BW_ISA
