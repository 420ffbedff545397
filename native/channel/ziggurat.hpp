// The noise of simulations: standard normal values in full precision.
#pragma once

#include <cmath>

#include "channel/random.hpp"

namespace barneswall {

// Marsaglia and Tsang's ziggurat: layers of equal area under exp(-x^2 / 2), the lowest with the tail.
class Ziggurat {
 public:
  Ziggurat() {
    const double pi = std::acos(-1.0);
    const double area = kTail * density(kTail) + std::sqrt(pi / 2) * std::erfc(kTail / std::sqrt(2.0));
    edge_[0] = area / density(kTail);
    edge_[1] = kTail;
    for (int i = 2; i < kLayers; i++) edge_[i] = std::sqrt(-2 * std::log(density(edge_[i - 1]) + area / edge_[i - 1]));
    edge_[kLayers] = 0;
    for (int i = 0; i <= kLayers; i++) {
      height_[i] = density(edge_[i]);
      step_[i] = edge_[i] * 0x1p-53;
    }
  }

  double operator()(SplitMix& random) const {
    for (;;) {
      const uint64_t word = random();
      const int layer = word % kLayers;
      const double x = double(int64_t(word) >> 10) * step_[layer];
      if (std::abs(x) < edge_[layer + 1]) [[likely]]
        return x;
      if (layer == 0) return std::copysign(tail(random), x);
      if (height_[layer] + uniform(random) * (height_[layer + 1] - height_[layer]) < density(x)) return x;
    }
  }

 private:
  static constexpr int kLayers = 1024;                // Then 996 draws in 1000 need no exponential.
  static constexpr double kTail = 4.038849846109505;  // Where the layers just reach the top of the curve.

  static double density(double x) { return std::exp(-x * x / 2); }
  static double uniform(SplitMix& random) { return double((random() >> 11) + 1) * 0x1p-53; }

  static double tail(SplitMix& random) {
    for (;;) {
      const double beyond = -std::log(uniform(random)) / kTail;
      if (-2 * std::log(uniform(random)) > beyond * beyond) return kTail + beyond;
    }
  }

  double edge_[kLayers + 1], height_[kLayers + 1], step_[kLayers + 1];
};

inline const Ziggurat& standard_normal() {
  static const Ziggurat normal;
  return normal;
}

}  // namespace barneswall
