// Soft decoding of the Reed-Muller code RM(r, m) by min-sum successive cancellation, one word per lane.
//
// A reliability is positive for an even bit and negative for an odd one. The answer is already lifted to
// the integers: it is the table of an integer polynomial of degree at most r, whose parities are the
// codeword. The 0/1 form of a codeword would not be a lattice point in general.
#pragma once

#include "ensemble/orders.hpp"
#include "ensemble/plan.hpp"
#include "simd/hadamard.hpp"

namespace barneswall::BW_ISA {

// RM(1, m), exactly: the largest Hadamard coefficient names the best affine function. The last stage of
// the transform is left out, since the larger of |a + b| and |a - b| is |a| + |b|.
template <int m>
void decode_first_order(const Shorts* reliability, Shorts* word, Shorts* scratch) {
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
void decode_parity_check(const Shorts* reliability, Shorts* word) {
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

// What a round adds to a plain pass: several orders at the weak nodes. A plain pass has none.
struct Effort {
  const Rung& rung;
  SplitMix& random;
};

constexpr int kLeastNestedNode = 7;  // At 64 bits or fewer, another order is worth less than another frame.

// `product_shift`, unless it is 0, brings a reliability of 1 to 2^15, and asks for products on the way down.
template <int r, int m>
BW_INLINE void decode_reed_muller(const Shorts* __restrict reliability, Shorts* __restrict word, Shorts* scratch,
                                  const Effort* effort = nullptr, int product_shift = 0);

// A word is (u, u + v), with v in RM(r - 1, m - 1) and u in RM(r, m - 1).
template <int r, int m>
void decode_by_halves(const Shorts* __restrict reliability, Shorts* __restrict word, Shorts* scratch,
                      const Effort* effort, int product_shift) {
  constexpr int half = 1 << (m - 1);
  const Shorts *left = reliability, *right = reliability + half;
  Shorts *u = word, *v = word + half;
  Temporary<Shorts, half> combined(scratch);

  if (r <= 3 && m >= 6 && product_shift > 0) {  // Truer for weak bits, but it does not keep the packing radius.
    for (int i = 0; i < half; i++) combined[i] = high_product(left[i] << (product_shift - 1), right[i] << 2);
  } else {  // The smaller magnitude, with the product of the signs.
    for (int i = 0; i < half; i++) combined[i] = max(min(left[i], right[i]), -max(left[i], right[i]));
  }
  decode_reed_muller<r - 1, m - 1>(combined.data(), v, scratch, effort, product_shift);

  for (int i = 0; i < half; i++) combined[i] = left[i] + negate_where(-(v[i] & 1), right[i]);
  decode_reed_muller<r, m - 1>(combined.data(), u, scratch, effort);

  for (int i = 0; i < half; i++) v[i] += u[i];
}

// The sum of the reliabilities that a word goes against.
template <int n>
BW_INLINE Vec<uint16_t> misfit(const Shorts* reliability, const Shorts* word) {
  Shorts sum{};
  for (int i = 0; i < n; i++) sum += max(Shorts{}, (word[i] & 1) != 0 ? reliability[i] : -reliability[i]);
  return (Vec<uint16_t>)sum;
}

// Decodes again in other orders. All lanes share an order, and each keeps the word that fits it best.
template <int r, int m>
void try_other_orders(const Shorts* __restrict reliability, Shorts* __restrict word, Shorts* scratch,
                      const Effort& effort, int product_shift) {
  constexpr int n = 1 << m;
  Temporary<Shorts, n> permuted(scratch), found(scratch);
  uint16_t order[n];
  Vec<uint16_t> least = misfit<n>(reliability, word);
  for (int tried = 1; tried < effort.rung.tries[r][m]; tried++) {
    draw_order<m>(effort.random, order);
    for (int i = 0; i < n; i++) permuted[i] = reliability[order[i]];
    decode_by_halves<r, m>(permuted.data(), found.data(), scratch, &effort, product_shift);
    const Vec<uint16_t> now = misfit<n>(permuted.data(), found.data());
    const Shorts better = now < least;
    least = min(least, now);
    for (int i = 0; i < n; i++) word[order[i]] = better ? found[i] : word[order[i]];
  }
}

template <int r, int m>
BW_INLINE void decode_reed_muller(const Shorts* __restrict reliability, Shorts* __restrict word, Shorts* scratch,
                                  const Effort* effort, int product_shift) {
  if constexpr (r == m - 1) {
    decode_parity_check<m>(reliability, word);
  } else if constexpr (r == 1) {
    decode_first_order<m>(reliability, word, scratch);
  } else {
    decode_by_halves<r, m>(reliability, word, scratch, effort, product_shift);
    if constexpr (m >= kLeastNestedNode)
      if (effort && effort->rung.tries[r][m] > 1)
        try_other_orders<r, m>(reliability, word, scratch, *effort, product_shift);
  }
}

}  // namespace barneswall::BW_ISA
