// Frames: symmetries of BW_n in which to try a multistage pass.
//
// Frame f permutes the coordinates by its group's linear map of the index bits, changes signs by the
// quadratic form number f mod kFramesPerGroup, and applies a Hadamard transform on an even number of bits.
#pragma once

#include <span>

#include "channel/random.hpp"
#include "ensemble/multistage.hpp"
#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

template <int m>
constexpr int kHadamardBits = m / 2 * 2;

// The lattice's unit is 2^kInputBit<m> in a target. The transform's growth brings it to 2^kUnitBit<m>.
template <int m>
constexpr int kInputBit = kUnitBit<m> - kHadamardBits<m> / 2;

// Coordinate i of a frame in `group` is coordinate order[i] of the target. Group 0 keeps the order.
template <int m>
void group_order(uint64_t seed, uint64_t group, uint16_t* order) {
  SplitMix random(seed, group);
  unsigned reduced_columns[m];
  order[0] = 0;
  for (int bit = 0; bit < m; bit++) {
    unsigned column, reduced;
    do {  // Until the column is independent of those before it.
      reduced = column = group == 0 ? 1 << bit : random() >> (64 - m);
      for (int i = 0; i < bit; i++) reduced = std::min(reduced, reduced ^ reduced_columns[i]);
    } while (reduced == 0);
    reduced_columns[bit] = reduced;
    for (int i = 0; i < 1 << bit; i++) order[(1 << bit) + i] = uint16_t(order[i] ^ column);
  }
}

// One multistage pass in a different frame in each lane.
template <int m>
class FramePass {
 public:
  static constexpr int n = 1 << m, lanes = kLanes<int16_t>;

  // Puts a permuted target in a lane, under the signs of its frame.
  void set_lane(int lane, const int16_t* __restrict target, const int16_t* __restrict signs) {
    int16_t* __restrict row = rows_[lane];
    for (int i = 0; i < n; i++) row[i] = int16_t((target[i] ^ signs[i]) - signs[i]);
  }

  // Decodes what `set_lane` has put in the lanes.
  void run() {
    rows_to_lanes<n>(rows_, y_);
    decode([&](int i) { return y_[i]; });
  }

  // Decodes one permuted target under the signs of a whole vector of frames.
  void run(const int16_t* target, const Shorts* signs) {
    decode([&](int i) { return negate_where(signs[i], splat<Shorts>(target[i])); });
  }

  // The squared distance found in each lane, in units of 2^(-2 kUnitBit<m>).
  std::span<const uint64_t> distances() const { return distances_; }

  // Undoes the Hadamard transform, so that `residual` can be read. The transform grows its input again, so
  // bits are dropped first: that moves no coordinate by more than 1/4.
  void undo_hadamard() {
    constexpr int drop = kUnitBit<m> - kInputBit<m>;
    constexpr int16_t half = 1 << (drop - 1);
    hadamard<n, kHadamardBits<m>>(y_, [&](int i) { return (y_[i] + half) >> drop; });
    lanes_to_rows<n>(y_, rows_);
  }

  // The target less the point found, still signed and permuted, in units of 2^-kUnitBit<m>.
  const int16_t* residual(int lane) const { return rows_[lane]; }

  FramePass() {
    for (int lane = 0; lane < lanes; lane++) rows_[lane] = row_memory_ + lane * n;
  }

 private:
  template <class Input>
  BW_INLINE void decode(Input input) {
    hadamard<n, kHadamardBits<m>>(y_, input);
    multistage<m>(y_, scratch_);
    squared_norms<n>(y_, distances_);
  }

  Shorts y_[n], scratch_[4 * n];
  alignas(64) int16_t row_memory_[lanes * n] = {};
  int16_t* rows_[lanes];
  uint64_t distances_[lanes];
};

}  // namespace barneswall::BW_ISA
