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
    for (int i = 0; i < count; i++)
      for (int k = 0; k < share; k++) set_lane(i * share + k, rows[i]->target, rows[i]->frames + k);
    std::fill(rows_[0] + count * share * n, rows_[0] + lanes * n, 0);

    rows_to_lanes<n>(rows_, y_);
    hadamard<n, kHadamardBits<m>>(y_, [&](int i) { return y_[i]; });
    multistage<m>(y_, scratch_);
    squared_norms<n>(y_, distances_);

    is_undone_ = false;
    for (int i = 0; i < count; i++)
      for (int k = 0; k < share && !rows[i]->has_stopped && rows[i]->frames < plan_.opening_frames; k++)
        tally(*rows[i], i * share + k);
  }

 private:
  // Only an odd m moves blocks, so an even one can take them as wide as a vector.
  static constexpr int kBlock = m % 2 ? kBlockValues : std::min(n, lanes);
  using Block = Vec<int16_t, 2 * kBlock>;

  // Calls `use` with each block's place in the frame, its place in the target, and its signs.
  template <class Use>
  BW_INLINE void for_each_block(uint64_t frame, Use use) const {
    const int16_t* signs = plan_.signs.data() + frame % kOpeningFrames * n;
    const uint8_t* order = plan_.block_orders.data() + frame % kOpeningFrames * (n / kBlockValues);
    BW_UNROLL
    for (int i = 0; i < n; i += kBlock) use(i, m % 2 ? order[i / kBlock] * kBlock : i, load<Block>(signs + i));
  }

  BW_INLINE void set_lane(int lane, const int16_t* target, uint64_t frame) {
    int16_t* row = row_memory_ + lane * n;
    for_each_block(
        frame, [&](int to, int from, Block signs) { store(row + to, (load<Block>(target + from) ^ signs) - signs); });
  }

  BW_INLINE void tally(OpeningRow<m>& row, int lane) {
    const uint64_t distance = distances_[lane];
    if (distance < row.best.distance) {
      read_residual(row, lane, row.best);
      row.best.distance = distance;
      row.hits = 1;
    } else if (distance == row.best.distance) {  // On a grid, many points share a distance.
      read_residual(row, lane, again_);
      row.hits += again_.is_at(row.best);
    }
    row.frames++;
    const uint64_t limit = plan_.stop_below[std::min<size_t>(row.hits, plan_.stop_below.size()) - 1];
    row.has_stopped = row.best.distance < limit || row.frames == plan_.max_frames;
  }

  BW_INLINE void read_residual(const OpeningRow<m>& row, int lane, Find<m>& find) {
    if (!is_undone_) undo_hadamard();
    constexpr int16_t unit = 1 << kUnitBit<m>;
    const int16_t* rough = row_memory_ + lane * n;
    for_each_block(row.frames, [&](int from, int to, Block signs) {
      const Block target = load<Block>(row.target + to) << kGrowthBits<m>;
      const Block point = target - ((load<Block>(rough + from) ^ signs) - signs);
      store(find.residual + to, target - ((point + int16_t{unit / 2}) & int16_t{-unit}));
    });
  }

  // The transform grows its input again, so bits are dropped first. That moves no coordinate by more than 1/4,
  // which rounding to the point puts right.
  [[gnu::noinline]] void undo_hadamard() {
    constexpr int16_t half = 1 << (kGrowthBits<m> - 1);
    hadamard<n, kHadamardBits<m>>(y_, [&](int i) { return (y_[i] + half) >> kGrowthBits<m>; });
    lanes_to_rows<n>(y_, rows_);
    is_undone_ = true;
  }

  const EnsemblePlan& plan_;
  Shorts* scratch_;
  Shorts y_[n];
  alignas(kVectorBytes) int16_t row_memory_[lanes * n];
  Find<m> again_;
  int16_t* rows_[lanes];
  uint64_t distances_[lanes];
  bool is_undone_ = false;
};

}  // namespace barneswall::BW_ISA
