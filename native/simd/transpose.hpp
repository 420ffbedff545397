// Moving between rows in memory and lanes: vector i holds coordinate i of every row.
// It works in 16-byte blocks, because shuffles within a block are cheap on every CPU.
#pragma once

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

template <class T>
constexpr int kBlock = 16 / sizeof(T);

// In each block, alternates the elements of the low (half = 0) or high (half = 1) halves of a and b.
template <int half, class V>
BW_INLINE V interleave(V a, V b) {
  constexpr int lanes = kLanes<Element<V>>, block = kBlock<Element<V>>;
  return [&]<int... i>(std::integer_sequence<int, i...>) {
    return __builtin_shufflevector(a, b, (i / block * block + half * block / 2 + i % block / 2 + i % 2 * lanes)...);
  }(std::make_integer_sequence<int, lanes>{});
}

template <class V, int block>
BW_INLINE void transpose_blocks(V (&tile)[block]) {
  BW_UNROLL
  for (int round = 1; round < block; round *= 2) {
    V next[block];
    BW_UNROLL
    for (int i = 0; i < block / 2; i++) {
      next[2 * i] = interleave<0>(tile[i], tile[i + block / 2]);
      next[2 * i + 1] = interleave<1>(tile[i], tile[i + block / 2]);
    }
    BW_UNROLL
    for (int i = 0; i < block; i++) tile[i] = next[i];
  }
}

// One block from each of rows[0], rows[block], rows[2 block], ... side by side.
template <int bytes, class T>
BW_INLINE Vec<T, bytes> load_blocks(const T* const* rows, int column) {
  if constexpr (bytes == 16) {
    return load<Vec<T, 16>>(rows[0] + column);
  } else {
    constexpr int lanes = bytes / sizeof(T);
    const auto low = load_blocks<bytes / 2>(rows, column), high = load_blocks<bytes / 2>(rows + lanes / 2, column);
    return [&]<int... i>(std::integer_sequence<int, i...>) {
      return __builtin_shufflevector(low, high, i...);
    }(std::make_integer_sequence<int, lanes>{});
  }
}

template <class V, class T>
BW_INLINE void store_blocks(V value, T* const* rows, int column) {
  if constexpr (sizeof value == 16) {
    store(rows[0] + column, value);
  } else {
    constexpr int half = sizeof value / sizeof(T) / 2;
    [&]<int... i>(std::integer_sequence<int, i...>) {
      store_blocks(__builtin_shufflevector(value, value, i...), rows, column);
      store_blocks(__builtin_shufflevector(value, value, (half + i)...), rows + half, column);
    }(std::make_integer_sequence<int, half>{});
  }
}

// lanes[i][l] = rows[l][i]
template <int n, class T>
BW_INLINE void rows_to_lanes(const T* const* rows, Vec<T>* lanes) {
  constexpr int block = kBlock<T>;
  if constexpr (n < block) {
    for (int i = 0; i < n; i++) {
      Vec<T> column{};
      BW_UNROLL
      for (int lane = 0; lane < kLanes<T>; lane++) column[lane] = rows[lane][i];
      lanes[i] = column;
    }
  } else {
    for (int column = 0; column < n; column += block) {
      Vec<T> tile[block];
      BW_UNROLL
      for (int i = 0; i < block; i++) tile[i] = load_blocks<kVectorBytes>(rows + i, column);
      transpose_blocks(tile);
      BW_UNROLL
      for (int i = 0; i < block; i++) lanes[column + i] = tile[i];
    }
  }
}

// rows[l][i] = lanes[i][l]
template <int n, class T>
BW_INLINE void lanes_to_rows(const Vec<T>* lanes, T* const* rows) {
  constexpr int block = kBlock<T>;
  if constexpr (n < block) {
    for (int lane = 0; lane < kLanes<T>; lane++)
      for (int i = 0; i < n; i++) rows[lane][i] = lanes[i][lane];
  } else {
    for (int column = 0; column < n; column += block) {
      Vec<T> tile[block];
      BW_UNROLL
      for (int i = 0; i < block; i++) tile[i] = lanes[column + i];
      transpose_blocks(tile);
      BW_UNROLL
      for (int i = 0; i < block; i++) store_blocks(tile[i], rows + i, column);
    }
  }
}

}  // namespace barneswall::BW_ISA
