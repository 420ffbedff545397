// Soft decoding of the Reed-Muller code RM(r, m) by min-sum successive cancellation, one word per lane.
//
// A reliability is positive for an even bit and negative for an odd one. The answer is already lifted to
// the integers: it is the table of an integer polynomial of degree at most r, whose parities are the
// codeword. The 0/1 form of a codeword would not be a lattice point in general.
#pragma once

#include "simd/hadamard.hpp"

namespace barneswall::BW_ISA {

// RM(1, m), exactly: the largest Hadamard coefficient names the best affine function. The last stage of
// the transform is left out, since the larger of |a + b| and |a - b| is |a| + |b|.
template <int m>
BW_INLINE void decode_first_order(const Shorts* reliability, Shorts* word, Shorts* scratch) {
  constexpr int n = 1 << m, half = n / 2;
  Temporary<Shorts, n> spectrum(scratch);
  hadamard<n, m - 1>(spectrum.data(), [&](int i) { return reliability[i]; });

  Shorts peak = splat<Shorts>(-1), slope{}, low{}, high{}, index{};
  for (int i = 0; i < half; i++, index += 1) {
    const Shorts a = spectrum[i], b = spectrum[half + i], height = abs(a) + abs(b);
    const Shorts higher = height > peak;
    peak = max(peak, height);
    slope = max(slope, higher & index);
    low ^= higher & (low ^ a);
    high ^= higher & (high ^ b);
  }
  slope |= (low ^ high) >> 15 & int16_t{half};

  word[0] = low >> 15;
  BW_UNROLL
  for (int bit = 0; bit < m; bit++) {
    const Shorts coefficient = slope >> bit & 1;
    for (int i = 0; i < 1 << bit; i++) word[(1 << bit) + i] = word[i] + coefficient;
  }
}

// RM(m - 1, m), exactly: if the parity is odd, the first of the weakest bits is flipped.
template <int m>
BW_INLINE void decode_parity_check(const Shorts* reliability, Shorts* word) {
  constexpr int n = 1 << m;
  Shorts least = splat<Shorts>(INT16_MAX), weakest{}, sum{}, index{};
  BW_UNROLL
  for (int i = 0; i < n; i++, index += 1) {
    const Shorts strength = abs(reliability[i]);
    weakest = max(weakest, (strength < least) & index);
    least = min(least, strength);
    sum += reliability[i] >> 15;
  }
  // The degree is below m when the alternating sum vanishes. Taking the sum out of the weakest
  // coordinate sees to that, and flips its bit just when the parity is odd.
  index = Shorts{};
  BW_UNROLL
  for (int i = 0; i < n; i++, index += 1) {
    const Shorts term = (reliability[i] >> 15) - (sum & (index == weakest));
    word[i] = __builtin_parity(i) ? -term : term;
  }
}

// A word is (u, u + v), with v in RM(r - 1, m - 1) and u in RM(r, m - 1).
template <int r, int m>
void decode_reed_muller(const Shorts* __restrict reliability, Shorts* __restrict word, Shorts* scratch) {
  if constexpr (r == m - 1) {
    decode_parity_check<m>(reliability, word);
  } else if constexpr (r == 1) {
    decode_first_order<m>(reliability, word, scratch);
  } else {
    constexpr int half = 1 << (m - 1);
    const Shorts *left = reliability, *right = reliability + half;
    Shorts *u = word, *v = word + half;
    Temporary<Shorts, half> combined(scratch);

    // The smaller magnitude, with the product of the signs.
    for (int i = 0; i < half; i++) combined[i] = max(min(left[i], right[i]), -max(left[i], right[i]));
    decode_reed_muller<r - 1, m - 1>(combined.data(), v, scratch);

    for (int i = 0; i < half; i++) combined[i] = left[i] + negate_where(-(v[i] & 1), right[i]);
    decode_reed_muller<r, m - 1>(combined.data(), u, scratch);

    for (int i = 0; i < half; i++) v[i] += u[i];
  }
}

}  // namespace barneswall::BW_ISA
