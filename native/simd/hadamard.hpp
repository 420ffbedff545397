// The unnormalised Hadamard transform across an array of vectors.
#pragma once

#include <algorithm>

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// Transforms the lowest index bits of a few values, in registers.
template <int bits, class V, int size>
BW_INLINE void butterflies(V (&a)[size]) {
  BW_UNROLL
  for (int bit = 0; bit < bits; bit++) {
    BW_UNROLL
    for (int i = 0; i < size; i++) {
      if (i >> bit & 1) continue;
      const V low = a[i], high = a[i + (1 << bit)];
      a[i] = low + high;
      a[i + (1 << bit)] = low - high;
    }
  }
}

// Transforms index bits [from, bits) of the n values `input(i)` into `out`, which `input` may read.
// Three bits at a time fit in registers, so memory is crossed once for every three stages.
template <int n, int bits, int from = 0, class V, class Input>
BW_INLINE void hadamard(V* out, Input input) {
  constexpr int taken = bits - from == 4 ? 2 : std::min(bits - from, 3);  // Never one bit alone at the end.
  constexpr int size = 1 << taken, stride = 1 << from;
  for (int start = 0; start < n; start += size * stride) {
    for (int first = start; first < start + stride; first++) {
      V a[size];
      BW_UNROLL
      for (int i = 0; i < size; i++) a[i] = input(first + i * stride);
      butterflies<taken>(a);
      BW_UNROLL
      for (int i = 0; i < size; i++) out[first + i * stride] = a[i];
    }
  }
  if constexpr (from + taken < bits) hadamard<n, bits, from + taken>(out, [out](int i) { return out[i]; });
}

// Transforms the lowest two or more index bits of one aligned row.
template <int n, int bits>
BW_INLINE void hadamard_of_row(int32_t* row) {
  using Four = Vec<int32_t, 16>;
  Four* blocks = reinterpret_cast<Four*>(row);
  const auto within_block = [&](int i) {
    const Four a = blocks[i];
    const Four b = __builtin_shufflevector(a, a, 1, 0, 3, 2) + ((a ^ Four{0, -1, 0, -1}) - Four{0, -1, 0, -1});
    return __builtin_shufflevector(b, b, 2, 3, 0, 1) + ((b ^ Four{0, 0, -1, -1}) - Four{0, 0, -1, -1});
  };
  hadamard<n / 4, bits - 2>(blocks, within_block);
}

}  // namespace barneswall::BW_ISA
