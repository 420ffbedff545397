// Small generators with fixed output, so that a seed means the same on every platform and in every release.
#pragma once

#include <cstdint>

namespace barneswall {

// SplitMix64 (Steele, Lea and Flood), started at a place that depends on both a seed and a stream number.
class SplitMix {
 public:
  SplitMix(uint64_t seed, uint64_t stream) : state_(mix(mix(seed + kStep) ^ stream)) {}

  uint64_t operator()() { return mix(state_ += kStep); }

  // The word that the call after `calls` more would give.
  uint64_t ahead(uint64_t calls) const { return mix(state_ + (calls + 1) * kStep); }

 private:
  static constexpr uint64_t kStep = 0x9E3779B97F4A7C15;

  static uint64_t mix(uint64_t z) {
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
  }

  uint64_t state_;
};

}  // namespace barneswall
