// Random invertible linear maps of the index bits. They permute BW_n, and every Reed-Muller code, onto itself.
#pragma once

#include <algorithm>

#include "channel/random.hpp"
#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// Coordinate i of the permuted vector is coordinate order[i] of the original.
template <int m>
[[gnu::noinline]] void draw_order(SplitMix& random, uint16_t* __restrict order) {
  unsigned reduced_columns[m];
  order[0] = 0;
  BW_UNROLL
  for (int bit = 0; bit < m; bit++) {
    unsigned column, reduced;
    do {  // Until the column is independent of those before it.
      column = unsigned(random() >> (64 - m));
      reduced = column;
      for (int i = 0; i < bit; i++) reduced = std::min(reduced, reduced ^ reduced_columns[i]);
    } while (reduced == 0);
    reduced_columns[bit] = reduced;
    for (int i = 0; i < 1 << bit; i++) order[(1 << bit) + i] = uint16_t(order[i] ^ column);
  }
}

}  // namespace barneswall::BW_ISA
