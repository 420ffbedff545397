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

// A frame ends in a Hadamard transform on an even number of index bits, which maps BW_n onto itself.
template <int m>
constexpr int kHadamardBits = m / 2 * 2;

template <int m>
constexpr int kGrowthBits = kHadamardBits<m> / 2;

// The lattice's unit is 2^kInputBit<m> in a target. The transform's growth brings it to 2^kUnitBit<m>.
template <int m>
constexpr int kInputBit = kUnitBit<m> - kGrowthBits<m>;

// The levels at which the noise spans several periods. There a bit's log-likelihood is nearly a cosine.
// Up to n = 32 there is none: the triangle is truer just past the packing radius, where key exchanges fail.
template <int m>
constexpr int kNoisyLevels = std::clamp(m - 5, 0, 2);

// From t = 1 - 2 |distance to the nearest even multiple of the level's unit|: t itself, or t (2 - |t|) at a noisy
// level. Both keep the packing radius. It is scaled down until no sum in the level's decoder can overflow.
template <int m, int level>
BW_INLINE Shorts reliability_of(Shorts y) {
  constexpr int headroom = m - 2 * level;
  constexpr int16_t quarter_period = 1 << 14;
  const Shorts phase = y << (15 - kUnitBit<m> - level);
  if constexpr (level < kNoisyLevels<m>) {
    const Shorts angle = phase + quarter_period;
    const Shorts parabola = high_product(angle, int16_t{INT16_MIN} - abs(angle));  // 1 is 2^12.
    return (parabola + int16_t{(1 << (headroom - 2)) / 2}) >> (headroom - 2);
  } else {
    return (int16_t{quarter_period + (1 << headroom) / 2} - abs(phase)) >> headroom;
  }
}

template <int m>
constexpr int kPassScratch = 8 << m;  // A level's reliabilities and word, and two more such pairs at each node.

// At even m the last level is one parity check, on the top bit. There only a word's parities matter, so this
// gives what `decode_parity_check` would, in half the operations.
template <int m>
BW_INLINE void clear_top_level(Shorts* y) {
  constexpr int n = 1 << m;
  constexpr int16_t top_bit = INT16_MIN;
  Shorts least = splat<Shorts>(INT16_MAX), weakest{}, parity{}, index{};
  BW_UNROLL
  for (int i = 0; i < n; i++, index += 1) {
    const Shorts reliability = reliability_of<m, m / 2 - 1>(y[i]), strength = abs(reliability);
    weakest = strength < least ? index : weakest;
    least = min(least, strength);
    parity ^= reliability;
    y[i] ^= reliability & top_bit;
  }
  parity &= top_bit;
  BW_UNROLL
  for (int i = 0; i < n; i++, weakest -= 1) y[i] = weakest == 0 ? y[i] ^ parity : y[i];
}

// Subtracts a nearby lattice point from y, level by level.
template <int m, int level = 0>
void multistage(Shorts* __restrict y, Shorts* scratch, const Effort* effort = nullptr) {
  if constexpr (2 * level + 2 == m) {
    clear_top_level<m>(y);
  } else if constexpr (level < m / 2) {
    constexpr int n = 1 << m;
    Shorts *reliability = scratch, *word = scratch + n;
    for (int i = 0; i < n; i++) reliability[i] = reliability_of<m, level>(y[i]);
    const int product_shift = effort && level == 1 && level < kNoisyLevels<m> ? m - 1 : 0;
    decode_reed_muller<2 * level + 1, m>(reliability, word, scratch + 2 * n, effort, product_shift);
    for (int i = 0; i < n; i++) y[i] -= word[i] << (kUnitBit<m> + level);
    multistage<m, level + 1>(y, scratch, effort);
  }
}

// A lattice point, as the target less that point, in units of 2^-kUnitBit<m>.
template <int m>
struct Find {
  bool is_at(const Find& other) const { return std::equal(residual, residual + (1 << m), other.residual); }

  alignas(kVectorBytes) int16_t residual[1 << m];
  uint64_t distance;
};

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
