// The steps of walkers: standard normal values in single precision, by loops that fill vectors.
//
// They reach 6.6 deviations and are right to about 1e-6, which is ample for a step. No library function is
// called, so they are the same on every machine.
#pragma once

#include <cmath>
#include <numbers>

#include "channel/random.hpp"
#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// ln x = e ln 2 + 2 atanh((m - 1) / (m + 1)), for x = m 2^e with m within a factor sqrt(2) of 1.
BW_INLINE float logarithm(float x) {
  constexpr int32_t mantissa_bits = 23, root_half = std::bit_cast<int32_t>(std::numbers::sqrt2_v<float> / 2);
  const int32_t exponent = (std::bit_cast<int32_t>(x) - root_half) >> mantissa_bits;
  const float m = std::bit_cast<float>(std::bit_cast<int32_t>(x) - (exponent << mantissa_bits));
  const float t = (m - 1) / (m + 1), square = t * t;
  return float(exponent) * std::numbers::ln2_v<float> +
         t * (2 + square * (2.f / 3 + square * (2.f / 5 + square * (2.f / 7))));
}

// Each word of the generator, from number `first_word` on, gives two values. Several short loops keep more
// work in flight than one long one would.
inline void box_muller(const SplitMix random, uint64_t first_word, size_t pairs, uint32_t* __restrict radial,
                       uint32_t* __restrict angular, float* __restrict radii, float* __restrict values) {
  for (size_t i = 0; i < pairs; i++) {
    const uint64_t word = random.ahead(first_word + i);
    radial[i] = uint32_t(word);
    angular[i] = uint32_t(word >> 32);
  }
  for (size_t i = 0; i < pairs; i++)
    radii[i] = std::sqrt(-2 * logarithm((float(int32_t(radial[i] >> 1)) + 0.5f) * 0x1p-31f));
  for (size_t i = 0; i < pairs; i++) {
    // An angle within an eighth of a turn of zero, where short series do. Two spare bits pick the quarter.
    const float angle = float(int32_t(angular[i])) * (0x1p-33f * std::numbers::pi_v<float>), square = angle * angle;
    const float sine = angle * (1 - square * (1.f / 6 - square * (1.f / 120 - square * (1.f / 5040))));
    const float cosine = 1 - square * (0.5f - square * (1.f / 24 - square * (1.f / 720 - square * (1.f / 40320))));
    const uint32_t near = std::bit_cast<uint32_t>(radii[i] * cosine) ^ radial[i] << 31;
    const uint32_t far = std::bit_cast<uint32_t>(radii[i] * sine);
    const uint32_t swap = (near ^ far) & -(angular[i] & 1);
    values[2 * i] = std::bit_cast<float>(near ^ swap);
    values[2 * i + 1] = std::bit_cast<float>(far ^ swap);
  }
}

}  // namespace barneswall::BW_ISA
