#include "channel/channel.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "channel/random.hpp"

namespace barneswall {
namespace {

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

static_assert(std::endian::native == std::endian::little);

typedef uint8_t Bytes __attribute__((vector_size(16)));
typedef uint64_t Words __attribute__((vector_size(16)));

// Each byte gains the bytes whose index bits are a subset of its own.
Bytes subset_sums(Bytes a) {
  a += (Bytes)((Words)a << 8 & 0xFF00FF00FF00FF00);
  a += (Bytes)((Words)a << 16 & 0xFFFF0000FFFF0000);
  a += (Bytes)((Words)a << 32);
  return a + (Bytes)Words{0, ((Words)a)[0]};
}

}  // namespace

void draw_words(const Trials& trials, uint64_t* words) {
  for (size_t row = 0; row < trials.count; row++) {
    SplitMix random(trials.key, trials.first + row);
    for (size_t i = 0; i < trials.width; i++) *words++ = random();
  }
}

// The lattice contains 256 Z^n, so z @ basis can be worked out in bytes.
void draw_points(const Trials& trials, bool rotated, double scale, double* points) {
  const size_t n = trials.width, parts = (n + 15) / 16;
  std::vector<Bytes> multiples(parts), x(parts);
  for (size_t i = 0; i < n; i++) multiples[i / 16][i % 16] = uint8_t(0xFF << (std::popcount(i) + rotated) / 2);
  const int8_t* coordinates = reinterpret_cast<const int8_t*>(x.data());
  for (size_t row = 0; row < trials.count; row++, points += n) {
    SplitMix random(trials.key, trials.first + row);
    for (size_t i = 0; i < parts; i++) x[i] = subset_sums((Bytes)Words{random(), random()} & multiples[i]);
    for (size_t bit = 1; bit < parts; bit *= 2)
      for (size_t i = bit; i < parts; i = (i + 1) | bit) x[i] += x[i - bit];
    for (size_t i = 0; i < n; i++) points[i] = coordinates[i] * scale;
  }
}

void add_noise(const Trials& trials, double deviation, const double* sent, double* received) {
  static const Ziggurat normal;
  for (size_t row = 0; row < trials.count; row++) {
    SplitMix random(trials.key, trials.first + row);
    for (size_t i = 0; i < trials.width; i++) *received++ = *sent++ + deviation * normal(random);
  }
}

}  // namespace barneswall
