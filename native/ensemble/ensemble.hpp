// The ensemble decoder: multistage passes in one frame after another, keeping the closest point.
//
// Most rows stop after a few frames, so through the first group of frames the lanes hold different rows,
// and a row that stops gives its lane to the next. A row that outlasts that group gets whole vectors of
// frames to itself, from any thread that is free.
#pragma once

#include "ensemble/canonical.hpp"
#include "ensemble/frames.hpp"
#include "ensemble/tally.hpp"
#include "paper/bounded_rows.hpp"
#include "runtime/row_queue.hpp"
#include "runtime/rows.hpp"

namespace barneswall::BW_ISA {

template <int m>
class Ensemble {
 public:
  static constexpr int n = 1 << m, lanes = FramePass<m>::lanes;

  static StopRule stop_rule(const EnsembleSettings& settings) {
    StopRule rule{settings.max_frames, {}};
    rule.below.reserve(settings.stop_below.size());
    for (double relative : settings.stop_below) rule.below.push_back(in_pass_units(relative));
    return rule;
  }

  Ensemble(const Job& job, const EnsembleSettings& settings, Board& board)
      : job_(job), settings_(settings), rule_(stop_rule(settings)), board_(board) {}

  void decode(RowQueue& queue) {
    Slot* slots[lanes];  // The first `active` hold rows.
    for (int i = 0; i < lanes; i++) slots[i] = &slots_[i];
    RowQueue::Cursor at;
    for (int active = 0, passes = 0;; passes++) {
      while (active < lanes && (at.begin < at.end || queue.take(at))) admit(at.begin++, *slots[active++]);
      if (active == 0) return;
      open(slots, active);
      for (int i = active - 1; i >= 0; i--)
        if (conclude(*slots[i])) std::swap(slots[i], slots[--active]);
      if ((passes + 1) % kPassesBetweenCheckpoints == 0) job_.team.checkpoint();
    }
  }

  // Tries further frames of a hard row for as long as there are any to claim.
  void search(SharedRow& hard) {
    if (!lane_signs_) transpose_signs();
    uint64_t group = 0;
    while (const auto first = hard.claim(lanes, rule_)) {
      if (group != *first / kFramesPerGroup) {
        group = *first / kFramesPerGroup;
        permute(hard.target.data(), group);
      }
      pass_.run(permuted_, &lane_signs_[*first % kFramesPerGroup / lanes * n]);
      if (const auto tally = hard.report(*first, pass_.distances(), rule_)) finish_hard_row(hard, *tally);
      job_.team.checkpoint();
    }
    board_.withdraw(hard);
  }

 private:
  static constexpr int kPassesBetweenCheckpoints = 8;  // At n = 16 a pass is quicker than reading the clock.

  struct Slot {
    size_t row;
    Tally tally;
    alignas(64) double y[n];
    int16_t target[n], residual[n];
  };

  static constexpr uint64_t in_pass_units(double relative_squared_distance) {
    return uint64_t(relative_squared_distance * (n / 2) * double(uint64_t{1} << 2 * kUnitBit<m>));
  }

  const int16_t* signs(uint64_t frame) const { return settings_.signs + frame % kFramesPerGroup * n; }

  void admit(size_t row, Slot& slot) {
    slot.row = row;
    slot.tally = {};
    read_row(job_, row, slot.y);
    constexpr double rounder = kRounder<double> / (1 << kInputBit<m>);
    for (int i = 0; i < n; i++) slot.target[i] = int16_t(std::bit_cast<int64_t>(slot.y[i] + rounder));
    reduce_modulo_lattice<n, kInputBit<m>>(slot.target);
  }

  // One pass over the next frames of the active rows. With fewer rows than lanes, each gets several.
  void open(Slot* const* slots, int active) {
    const int share = lanes / active;
    for (int i = 0; i < active; i++)
      for (int k = 0; k < share; k++)
        pass_.set_lane(i * share + k, slots[i]->target, signs(slots[i]->tally.frames + k));
    pass_.run();

    bool is_undone = false;
    for (int i = 0; i < active; i++) {
      Tally& tally = slots[i]->tally;
      for (int lane = i * share; lane < (i + 1) * share && tally.frames < kFramesPerGroup; lane++) {
        if (!tally.count(pass_.distances()[lane], rule_)) continue;
        if (!std::exchange(is_undone, true)) pass_.undo_hadamard();
        std::copy_n(pass_.residual(lane), n, slots[i]->residual);
      }
    }
  }

  // Says whether the slot's row has been seen to, so that the slot is free.
  bool conclude(Slot& slot) {
    if (slot.tally.stopped) {
      const int16_t* flips = signs(slot.tally.best_frame);
      for (int i = 0; i < n; i++) slot.residual[i] = int16_t((slot.residual[i] ^ flips[i]) - flips[i]);
      finish(slot.row, slot.y, slot.residual, slot.tally.best);
    } else if (slot.tally.frames == kFramesPerGroup) {
      const auto hard = std::make_shared<SharedRow>(slot.row, std::vector(slot.target, slot.target + n), slot.tally);
      board_.post(hard);
      search(*hard);
    } else {
      return false;
    }
    return true;
  }

  void permute(const int16_t* target, uint64_t group) {
    group_order<m>(settings_.seed, group, order_);
    for (int i = 0; i < n; i++) permuted_[i] = target[order_[i]];
  }

  void transpose_signs() {
    lane_signs_.reset(new Shorts[kFramesPerGroup / lanes * n]);
    for (int first = 0; first < kFramesPerGroup; first += lanes) {
      const int16_t* rows[lanes];
      for (int lane = 0; lane < lanes; lane++) rows[lane] = signs(first + lane);
      rows_to_lanes<n>(rows, &lane_signs_[first / lanes * n]);
    }
  }

  // Only distances were kept, so the best frame runs once more for its point.
  void finish_hard_row(const SharedRow& hard, const Tally& tally) {
    const int16_t* flips = signs(tally.best_frame);
    permute(hard.target.data(), tally.best_frame / kFramesPerGroup);
    pass_.set_lane(0, permuted_, flips);
    pass_.run();
    pass_.undo_hadamard();
    for (int i = 0; i < n; i++) spare_.residual[order_[i]] = int16_t((pass_.residual(0)[i] ^ flips[i]) - flips[i]);
    read_row(job_, hard.row, spare_.y);
    finish(hard.row, spare_.y, spare_.residual, tally.best);
  }

  void finish(size_t row, const double* y, const int16_t* residual, uint64_t distance) {
    constexpr double unit = 1.0 / (1 << kUnitBit<m>);
    for (int i = 0; i < n; i++) point_[i] = round_to_integer<double>(y[i] - residual[i] * unit);
    // Midway between two neighbours, 16 bits cannot tell which is inside the packing radius.
    constexpr double blur = 5.0 * n / 16384;
    if (in_pass_units(0.25 * (1 - blur / 2)) < distance && distance < in_pass_units(0.25 * (1 + blur)))
      ask_algorithm_2(y);
    write_row(job_, row, point_);
  }

  [[gnu::noinline]] void ask_algorithm_2(const double* y) {
    std::vector<double> other(n);
    const double* rows[kLanes<double>];
    double* points[kLanes<double>];
    std::fill_n(rows, kLanes<double>, y);
    std::fill_n(points, kLanes<double>, other.data());
    BoundedRunner<n, double>()(rows, points);
    if (squared_distance<n>(y, other.data()) < squared_distance<n>(y, point_)) std::copy_n(other.data(), n, point_);
  }

  // Copies, because every row reads them: the originals lie beside memory that the first thread writes.
  const Job job_;
  const EnsembleSettings settings_;
  const StopRule rule_;
  Board& board_;
  FramePass<m> pass_;
  Slot slots_[lanes], spare_;
  alignas(64) double point_[n];
  int16_t permuted_[n];
  uint16_t order_[n];
  std::unique_ptr<Shorts[]> lane_signs_;
};

template <int m>
void decode_with_ensemble(const Job& job, const EnsembleSettings& settings) {
  const size_t grain = m <= 7 ? 64 : 4;  // Larger lattices have slow rows, which should be spread over the threads.
  const size_t row_bytes = (job.is_float32 ? sizeof(float) : sizeof(double)) << m;
  RowQueue queue(job, grain, m <= 6 ? row_bytes : 0);
  Board board;
  job.team.run(SIZE_MAX, [&] {
    const auto ensemble = std::make_unique<Ensemble<m>>(job, settings, board);
    board.enter();
    ensemble->decode(queue);
    board.leave();
    while (const auto hard = board.wait(job.team)) ensemble->search(*hard);
  });
}

}  // namespace barneswall::BW_ISA
