// Points of the unscaled lattice, uniform among those whose coordinates are all in [-128, 128).
#pragma once

#include <bit>
#include <cstddef>
#include <vector>

#include "channel/random.hpp"

namespace barneswall {

// The lattice contains 256 Z^n, so z @ basis can be worked out in bytes.
class RandomPoints {
 public:
  RandomPoints(size_t n, bool rotated) : multiples_((n + 15) / 16), x_(multiples_.size()) {
    for (size_t i = 0; i < n; i++) multiples_[i / 16][i % 16] = uint8_t(0xFF << (std::popcount(i) + rotated) / 2);
  }

  // Point number `number` of a stream. It lasts until the next call.
  const int8_t* operator()(uint64_t key, uint64_t number) {
    const size_t parts = x_.size();
    SplitMix random(key, number);
    for (size_t i = 0; i < parts; i++) x_[i] = subset_sums((Bytes)Words{random(), random()} & multiples_[i]);
    for (size_t bit = 1; bit < parts; bit *= 2)
      for (size_t i = bit; i < parts; i = (i + 1) | bit) x_[i] += x_[i - bit];
    return reinterpret_cast<const int8_t*>(x_.data());
  }

 private:
  static_assert(std::endian::native == std::endian::little);

  typedef uint8_t Bytes __attribute__((vector_size(16)));
  typedef uint64_t Words __attribute__((vector_size(16)));

  // Each byte gains the bytes whose index bits are a subset of its own.
  static Bytes subset_sums(Bytes a) {
    a += (Bytes)((Words)a << 8 & 0xFF00FF00FF00FF00);
    a += (Bytes)((Words)a << 16 & 0xFFFF0000FFFF0000);
    a += (Bytes)((Words)a << 32);
    return a + (Bytes)Words{0, ((Words)a)[0]};
  }

  std::vector<Bytes> multiples_, x_;
};

}  // namespace barneswall
