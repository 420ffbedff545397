// A point is the table of values of a polynomial in the index bits. The coefficient of a monomial is a coordinate,
// times a power of two that grows with its degree.
#pragma once

#include <cmath>
#include <vector>

#include "lattice/basis.hpp"
#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

template <int sign, int bit = 1, class V>
BW_INLINE V subsets_within(V a) {
  constexpr int lanes = kLanes<Element<V>>;
  if constexpr (bit == lanes) {
    return a;
  } else {
    const V lower = [&]<int... i>(std::integer_sequence<int, i...>) {
      return __builtin_shufflevector(a, V{}, (i & bit ? i - bit : lanes + i)...);
    }(std::make_integer_sequence<int, lanes>{});
    return subsets_within<sign, 2 * bit>(sign > 0 ? a + lower : a - lower);
  }
}

// With sign = 1, from coefficients to the table of values; with -1, back.
template <int sign, class T>
BW_INLINE void subset_sums(T* values, size_t n) {
  using V = Vec<T>;
  constexpr size_t lanes = kLanes<T>;
  if (n < lanes) {
    for (size_t bit = 1; bit < n; bit *= 2)
      for (size_t i = bit; i < n; i = (i + 1) | bit) values[i] += sign * values[i - bit];
    return;
  }
  for (size_t i = 0; i < n; i += lanes) store(values + i, subsets_within<sign>(load<V>(values + i)));
  for (size_t bit = lanes; bit < n; bit *= 2)
    for (size_t i = bit; i < n; i = (i + lanes) | bit)
      store(values + i, load<V>(values + i) + T{sign} * load<V>(values + i - bit));
}

inline int diagonal_exponent(const Basis& basis, size_t i) { return (std::popcount(i) + basis.rotated) / 2; }

inline size_t to_points(const Basis& basis, const double* __restrict z, double* __restrict x) {
  const size_t n = basis.dimension;
  const double scale = basis.scale;
  constexpr double exact_below = 0x1p53, plainly_small = 0x1p34;  // Times 4096 values and a weight of 64.
  std::vector<double> weights(n);
  for (size_t i = 0; i < n; i++) weights[i] = 1 << diagonal_exponent(basis, i);
  for (size_t row = 0; row < basis.count; row++, z += n, x += n) {
    int64_t plain = 0;
    for (size_t i = 0; i < n; i++) {
      plain += (std::abs(z[i]) < plainly_small) & (round_to_integer<double>(z[i]) == z[i]);
      x[i] = z[i] * weights[i];
    }
    if (plain != int64_t(n)) {  // No partial sum exceeds the sum of the magnitudes.
      double magnitude = 0;
      for (size_t i = 0; i < n; i++) magnitude += z[i] == std::rint(z[i]) ? std::abs(x[i]) : exact_below;
      if (!(magnitude < exact_below)) return row;
    }
    subset_sums<1>(x, n);
    for (size_t i = 0; i < n; i++) x[i] *= scale;
  }
  return basis.count;
}

inline void to_coordinates(const Basis& basis, const Tolerance& tolerance, const double* __restrict x,
                           int64_t* __restrict z, bool* is_point) {
  const size_t n = basis.dimension;
  const auto [absolute, relative, limit] = tolerance;
  const double inverse_scale = 1 / basis.scale;
  std::vector<int64_t> memory(3 * n);
  int64_t* __restrict values = memory.data();
  int64_t* __restrict exponents = values + n;
  int64_t* __restrict low_bits = exponents + n;
  for (size_t i = 0; i < n; i++) {
    exponents[i] = diagonal_exponent(basis, i);
    low_bits[i] = (1 << exponents[i]) - 1;
  }
  for (size_t row = 0; row < basis.count; row++, x += n) {
    int64_t whole = 0, remainders = 0;
    for (size_t i = 0; i < n; i++) {
      const double unscaled = x[i] * inverse_scale, shifted = unscaled + kRounder<double>,
                   integer = shifted - kRounder<double>;
      whole += (std::abs(unscaled - integer) <= absolute + relative * std::abs(integer)) & (std::abs(x[i]) <= limit);
      values[i] = std::bit_cast<int64_t>(shifted) - std::bit_cast<int64_t>(kRounder<double>);
    }
    subset_sums<-1>(values, n);
    for (size_t i = 0; i < n; i++) remainders |= values[i] & low_bits[i];
    is_point[row] = whole == int64_t(n) && remainders == 0;
    if (z)
      for (size_t i = 0; i < n; i++) z[row * n + i] = values[i] >> exponents[i];
  }
}

}  // namespace barneswall::BW_ISA
