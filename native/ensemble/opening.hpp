// A row's first frames. Most rows stop after a few, so here the lanes hold different rows, and a row that
// stops gives its lane to the next.
//
// Such a frame changes signs by a quadratic form and applies the Hadamard transform. At odd m that leaves
// one index bit unmixed, so blocks of coordinates are permuted first: a burst must not stay in one half.
#pragma once

#include "ensemble/multistage.hpp"

namespace barneswall::BW_ISA {

// What a row's frames have found. They are counted strictly in order, and none after the stop, so the answer
// does not depend on how many were tried at once.
template <int m>
struct OpeningRow {
  alignas(kVectorBytes) int16_t target[1 << m];
  Find<m> best;
  uint64_t frames, hits;
  bool has_stopped;

  void restart() {
    best.distance = UINT64_MAX;
    frames = 0;
    hits = 0;
    has_stopped = false;
  }
};

template <int m>
class Opening {
 public:
  static constexpr int n = 1 << m, lanes = kLanes<int16_t>;

  Opening(const EnsemblePlan& plan, Shorts* scratch) : plan_(plan), scratch_(scratch) {
    for (int lane = 0; lane < lanes; lane++) rows_[lane] = row_memory_ + lane * n;
  }

  // One pass over the next frames of some rows. With fewer rows than lanes, each gets several.
  template <class Row>
  void advance(Row* const* rows, int count) {
    const int share = lanes / count;
    const Frames frames{plan_.signs.data(), plan_.block_orders.data()};
    for (int i = 0; i < count; i++)
      for (int k = 0; k < share; k++) set_lane(i * share + k, frames, rows[i]->target, rows[i]->frames + k);
    std::fill(row_memory_ + count * share * n, row_memory_ + lanes * n, 0);
    pass();
    for (int i = 0; i < count; i++) {
      Row& row = *rows[i];
      tally(row, frames, i * share);
      for (int k = 1; k < share && !row.has_stopped && row.frames < plan_.opening_frames; k++)
        tally(row, frames, i * share + k);
    }
  }

 private:
  // An even m moves no blocks. An odd one moves them in runs, of 8 values at n = 32 and twice that at each step up.
  static constexpr int kBlock = std::min(m % 2 ? kBlockValues << m / 2 >> 2 : n, lanes);
  using Block = Vec<int16_t, 2 * kBlock>;

  struct Frames {
    // Calls `use` with each block's place in the frame, its place in the target, and its signs.
    template <class Use>
    BW_INLINE void for_each_block(uint64_t frame, Use use) const {
      const int16_t* flips = signs + frame % kOpeningFrames * n;
      const uint8_t* order = block_orders + frame % kOpeningFrames * (n / kBlockValues);
      BW_UNROLL
      for (int i = 0; i < n; i += kBlock)
        use(i, m % 2 ? order[i / kBlockValues] * kBlockValues : i, load<Block>(flips + i));
    }

    const int16_t* signs;
    const uint8_t* block_orders;
  };

  BW_INLINE void set_lane(int lane, Frames frames, const int16_t* target, uint64_t frame) {
    int16_t* row = row_memory_ + lane * n;
    frames.for_each_block(
        frame, [&](int to, int from, Block signs) { store(row + to, (load<Block>(target + from) ^ signs) - signs); });
  }

  // Leaves each lane's distance, and in its row the residual, still signed and permuted. The transform grows its
  // input on the way back too, so bits are dropped first. That moves no coordinate by more than 1/4.
  [[gnu::noinline]] void pass() {
    rows_to_lanes<n>(rows_, y_);
    hadamard<n, kHadamardBits<m>>(y_, [&](int i) { return y_[i]; });
    multistage<m>(y_, scratch_);
    squared_norms<n>(y_, distances_);
    constexpr int16_t half = 1 << (kGrowthBits<m> - 1);
    hadamard<n, kHadamardBits<m>>(y_, [&](int i) { return (y_[i] + half) >> kGrowthBits<m>; });
    lanes_to_rows<n>(y_, rows_);
  }

  // Short rows go without branches, since whether a frame is better, the same or worse cannot be foreseen.
  BW_INLINE void tally(OpeningRow<m>& row, Frames frames, int lane) {
    const uint64_t distance = distances_[lane], best = std::min(distance, row.best.distance);
    const bool is_better = distance < row.best.distance;
    const Block takes = splat<Block>(-int16_t{is_better});
    Block difference{};  // On a grid, many points share a distance.
    const int16_t* rough = row_memory_ + lane * n;
    const auto compare = [&](int from, int to, Block signs) {
      constexpr int16_t unit = 1 << kUnitBit<m>;
      const Block target = load<Block>(row.target + to) << kGrowthBits<m>;
      const Block point = (target - ((load<Block>(rough + from) ^ signs) - signs) + int16_t{unit / 2}) & int16_t{-unit};
      const Block before = load<Block>(row.best.residual + to), change = before ^ (target - point);
      difference |= change;
      store(row.best.residual + to, before ^ (change & takes));
    };
    if (m < 7 || distance == best) frames.for_each_block(row.frames, compare);
    const bool is_hit = (distance == row.best.distance) & is_zero(difference);
    row.hits = row.hits * !is_better + is_better + is_hit;
    row.best.distance = best;
    row.frames++;
    row.has_stopped = (best < plan_.stop_below[std::min<size_t>(row.hits, plan_.stop_below.size()) - 1]) |
                      (row.frames == plan_.max_frames);
  }

  const EnsemblePlan& plan_;
  Shorts* scratch_;
  Shorts y_[n];
  alignas(kVectorBytes) int16_t row_memory_[lanes * n];
  int16_t* rows_[lanes];
  uint64_t distances_[lanes];
};

}  // namespace barneswall::BW_ISA
