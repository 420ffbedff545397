// The vector type, as wide as the instruction set that this translation unit is compiled for.
// Every operation gives the same bits in each lane at any width, so answers do not depend on it.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "simd/exact_arithmetic.hpp"

#define BW_INLINE [[gnu::always_inline]] inline
#define BW_UNROLL _Pragma("GCC unroll 16")

namespace barneswall::BW_ISA {

#if defined(__AVX512BW__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

template <class T, int bytes>
struct VectorOf {
  typedef T type __attribute__((vector_size(bytes)));
};

template <class T, int bytes = kVectorBytes>
using Vec = typename VectorOf<T, bytes>::type;

template <class T>
constexpr int kLanes = kVectorBytes / sizeof(T);

template <class V>
using Element = std::remove_cvref_t<decltype(std::declval<V>()[0])>;

// Integers as wide as the lanes of V. Comparisons give these: -1 for true, 0 for false.
template <class V>
using Mask = decltype(std::declval<V>() < std::declval<V>());

// 16-bit lanes. The build makes their overflow wrap, which the ensemble decoder uses as a modulo.
using Shorts = Vec<int16_t>;

template <class V>
BW_INLINE V splat(Element<V> value) {
  return value - V{};
}

template <class V>
BW_INLINE V load(const Element<V>* from) {
  V value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class V>
BW_INLINE void store(Element<V>* to, V value) {
  std::memcpy(to, &value, sizeof value);
}

template <class V>
BW_INLINE V min(V a, V b) {
  return a < b ? a : b;
}

template <class V>
BW_INLINE V max(V a, V b) {
  return a > b ? a : b;
}

// For a magnitude that is not negative.
template <class V>
BW_INLINE V with_sign_of(V sign, V magnitude) {
  return (V)(((Mask<V>)sign & std::numeric_limits<Element<Mask<V>>>::min()) | (Mask<V>)magnitude);
}

template <class V>
BW_INLINE V abs(V a) {
  if constexpr (std::is_integral_v<Element<V>>)
    return a < 0 ? -a : a;
  else
    return (V)((Mask<V>)a & std::numeric_limits<Element<Mask<V>>>::max());
}

// -a in the lanes where `mask` is true.
BW_INLINE Shorts negate_where(Shorts mask, Shorts a) { return (a ^ mask) - mask; }

template <class V>
BW_INLINE bool any(V mask) {
  Element<V> found = 0;
  for (size_t lane = 0; lane < sizeof mask / sizeof found; lane++) found |= mask[lane];
  return found != 0;
}

template <class V>
BW_INLINE bool is_zero(V a) {
#if defined(__AVX512BW__)
  if constexpr (sizeof a == 64) return _mm512_test_epi32_mask((__m512i)a, (__m512i)a) == 0;
#endif
#if defined(__AVX2__)
  if constexpr (sizeof a == 32) return _mm256_testz_si256((__m256i)a, (__m256i)a);
#endif
  return !any((Vec<uint64_t, sizeof a>)a);
}

// Adding this to a small number rounds it, halves to even, and leaves the integer in the low bits.
template <class T>
constexpr T kRounder = T(1.5) / std::numeric_limits<T>::epsilon();

template <class T, class V>
BW_INLINE V round_to_integer(V a) {
  return (a + kRounder<T>)-kRounder<T>;
}

// a[2i]^2 + a[2i+1]^2 in lane i.
BW_INLINE Vec<uint32_t> add_squared_pairs(Shorts a) {
#if defined(__AVX512BW__)
  return (Vec<uint32_t>)_mm512_madd_epi16((__m512i)a, (__m512i)a);
#elif defined(__AVX2__)
  return (Vec<uint32_t>)_mm256_madd_epi16((__m256i)a, (__m256i)a);
#elif defined(__SSE2__)
  return (Vec<uint32_t>)_mm_madd_epi16((__m128i)a, (__m128i)a);
#else
  const Vec<int32_t> even = (Vec<int32_t>)a << 16 >> 16, odd = (Vec<int32_t>)a >> 16;
  return (Vec<uint32_t>)(even * even) + (Vec<uint32_t>)(odd * odd);
#endif
}

// The high half of a b: the product over 2^16, rounded down.
BW_INLINE Shorts high_product(Shorts a, Shorts b) {
#if defined(__AVX512BW__)
  return (Shorts)_mm512_mulhi_epi16((__m512i)a, (__m512i)b);
#elif defined(__AVX2__)
  return (Shorts)_mm256_mulhi_epi16((__m256i)a, (__m256i)b);
#elif defined(__SSE2__)
  return (Shorts)_mm_mulhi_epi16((__m128i)a, (__m128i)b);
#else
  using Wide = Vec<int32_t, 2 * kVectorBytes>;
  return __builtin_convertvector(__builtin_convertvector(a, Wide) * __builtin_convertvector(b, Wide) >> 16, Shorts);
#endif
}

// `size` temporary vectors. A few stay on the stack, where they can become registers; more are cut from
// the front of the caller's heap `scratch`, so that kernels run in threads with small stacks.
template <class V, int size>
class Temporary {
 public:
  BW_INLINE explicit Temporary(V*& scratch) : heap_(scratch) { scratch += kOnStack ? 0 : size; }
  BW_INLINE V* data() { return kOnStack ? stack_ : heap_; }
  BW_INLINE V& operator[](int i) { return data()[i]; }

 private:
  static constexpr int kRegisters = 16;  // As many as AVX2 has.
  static constexpr bool kOnStack = size <= kRegisters;
  V stack_[kOnStack ? size : 1];
  V* heap_;
};

}  // namespace barneswall::BW_ISA
