// One move of a population of failing trials: propose, send, judge the decoder's answers, and adopt. A row is a walker.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "channel/box_muller.hpp"
#include "channel/random_points.hpp"
#include "runtime/kernels.hpp"
#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// Summed in a fixed order, so that it is the same at any vector width.
BW_INLINE float dot(const float* a, const float* b, size_t count) {
  using Four = Vec<float, 16>;
  Four sums[2] = {};
  size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    sums[0] += load<Four>(a + i) * load<Four>(b + i);
    sums[1] += load<Four>(a + i + 4) * load<Four>(b + i + 4);
  }
  const Four sum = sums[0] + sums[1];
  float total = (sum[0] + sum[2]) + (sum[1] + sum[3]);
  for (; i < count; i++) total += a[i] * b[i];
  return total;
}

// Rows go a tile at a time, each stage over the whole tile: one row alone is too short to fill the pipelines.
constexpr size_t kTileValues = 1024;

inline void propose(const Trials& trials, const Move& move, const double* __restrict u, double* __restrict moved) {
  const size_t width = trials.width, pairs = (width + 1) / 2;
  const size_t tile = width % 2 ? 1 : std::max<size_t>(1, kTileValues / width);  // An odd row leaves a value over.
  const float shrink = float(std::sqrt(1 - move.step * move.step) - 1), fresh = float(move.step * move.deviation);
  std::vector<uint32_t> radial(tile * pairs), angular(tile * pairs);
  std::vector<float> radii(tile * pairs), changes(2 * tile * pairs), along(tile);
  float* __restrict change = changes.data();
  for (size_t first = 0; first < trials.count; first += tile) {
    const size_t rows = std::min(tile, trials.count - first), start = first * width;
    box_muller(SplitMix(trials.key, 0), (trials.first + first) * pairs, rows * pairs, radial.data(), angular.data(),
               radii.data(), change);
    for (size_t i = 0; i < rows * width; i++) change[i] = shrink * float(u[start + i]) + fresh * change[i];
    if (move.guides) {
      const float* __restrict guides = move.guides + start;
      for (size_t row = 0; row < rows; row++) {
        const float* guide = guides + row * width;
        const float norm = dot(guide, guide, width);
        along[row] = norm > 0 ? dot(change + row * width, guide, width) / norm : 0;
      }
      for (size_t row = 0; row < rows; row++)
        for (size_t i = row * width; i < (row + 1) * width; i++) change[i] -= along[row] * guides[i];
    }
    for (size_t i = 0; i < rows * width; i++) moved[start + i] = u[start + i] + change[i];
  }
}

inline void send(const Sending& sending, double gain, const double* __restrict noise, int8_t* __restrict sent,
                 double* __restrict y) {
  const size_t n = sending.dimension;
  const double scale = sending.scale;
  RandomPoints random_points(n, sending.rotated);
  for (size_t row = 0; row < sending.count; row++) {
    if (sending.drawn[row] == sending.numbers[row]) continue;
    std::memcpy(sent + row * n, random_points(sending.key, sending.numbers[row]), n);
    sending.drawn[row] = sending.numbers[row];
  }
  for (size_t i = 0; i < sending.count * n; i++) y[i] = sent[i] * scale + gain * noise[i];
}

inline void judge(size_t count, size_t n, double scale, const double* found, const int8_t* sent,
                  int8_t* __restrict errors, bool* failed) {
  constexpr double same_point = 1e-3;  // A user's decoder may round a scaled point otherwise than we do.
  const double inverse_scale = 1 / scale;
  for (size_t row = 0; row < count; row++, found += n, sent += n, errors += n) {
    int64_t right = 0;
    for (size_t i = 0; i < n; i++) {
      const double error = found[i] * inverse_scale - sent[i];
      right += std::abs(error) < same_point;
      errors[i] = int8_t(std::bit_cast<int64_t>(error + kRounder<double>));
    }
    failed[row] = right != int64_t(n);
  }
}

inline size_t adopt(const Walkers& walkers, const Walkers& offered, const bool* failed, bool keeps_errors) {
  const size_t inputs = walkers.inputs, n = walkers.dimension;
  size_t taken = 0;
  for (size_t row = 0; row < walkers.count; row++) {
    if (!failed[row] || (keeps_errors && std::memcmp(walkers.errors + row * n, offered.errors + row * n, n) != 0))
      continue;
    std::copy_n(offered.u + row * inputs, inputs, walkers.u + row * inputs);
    std::copy_n(offered.errors + row * n, n, walkers.errors + row * n);
    walkers.points[row] = offered.points[row];
    taken++;
  }
  return taken;
}

}  // namespace barneswall::BW_ISA
