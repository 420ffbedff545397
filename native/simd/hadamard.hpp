// The unnormalised Hadamard transform across an array of vectors.
#pragma once

#include <algorithm>

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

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
      BW_UNROLL
      for (int bit = 0; bit < taken; bit++) {
        BW_UNROLL
        for (int i = 0; i < size; i++) {
          if (i >> bit & 1) continue;
          const V low = a[i], high = a[i + (1 << bit)];
          a[i] = low + high;
          a[i + (1 << bit)] = low - high;
        }
      }
      BW_UNROLL
      for (int i = 0; i < size; i++) out[first + i * stride] = a[i];
    }
  }
  if constexpr (from + taken < bits) hadamard<n, bits, from + taken>(out, [out](int i) { return out[i]; });
}

}  // namespace barneswall::BW_ISA
