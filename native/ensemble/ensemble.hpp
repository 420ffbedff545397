// The ensemble decoder: multistage passes in many frames, which are symmetries of BW_n, keeping the closest point.
//
// A row starts in the opening, with plain passes. If it outlasts that, it goes up a ladder of ever heavier
// rounds, and climbs from the promising points that they find.
#pragma once

#include "ensemble/board.hpp"
#include "ensemble/canonical.hpp"
#include "ensemble/shared_row.hpp"
#include "paper/bounded_rows.hpp"
#include "runtime/row_queue.hpp"
#include "runtime/rows.hpp"

namespace barneswall::BW_ISA {

// One thread's part in a job.
template <int m>
class Ensemble {
 public:
  static constexpr int n = 1 << m, lanes = kLanes<int16_t>;

  Ensemble(const Job& job, const EnsemblePlan& plan, Board<SharedRow<m>>& board)
      : job_(job), plan_(plan), board_(board), opening_(plan, scratch_), climber_(plan, scratch_, job.team) {}

  void decode(RowQueue& queue) {
    Slot* slots[lanes];  // The first `active` hold rows.
    for (int i = 0; i < lanes; i++) slots[i] = &slots_[i];
    RowQueue::Cursor at;
    for (int active = 0, passes = 1;; passes++) {
      while (active < lanes && (at.begin < at.end || queue.take(at))) admit(at.begin++, *slots[active++]);
      if (active == 0) return;
      opening_.advance(slots, active);
      // Rows that go on move to the front. Sorting them first takes no branch that could be mispredicted.
      int staying = 0;
      for (int i = 0; i < active; i++) {
        const bool stays = !slots[i]->has_stopped & (slots[i]->frames < plan_.opening_frames);
        std::swap(slots[i], slots[staying]);
        staying += stays;
      }
      for (; active > staying; active--) conclude(*slots[active - 1]);
      if (passes % kPassesBetweenCheckpoints == 0) job_.team.checkpoint();
    }
  }

  // Runs episodes of a hard row for as long as any are wanted.
  void search(SharedRow<m>& hard) {
    while (const auto number = hard.claim()) {
      climber_.run(hard.opening.target, hard.opening.best, *number, episode_);
      if (!hard.report(episode_, climber_)) continue;
      finish(hard.row, hard.best());
      frames_ += hard.cost();
    }
    board_.withdraw(hard);
  }

  uint64_t frames() const { return frames_; }

 private:
  static constexpr int kPassesBetweenCheckpoints = 8;  // At n = 16 a pass is quicker than reading the clock.
  static constexpr int kRowsAhead = lanes / 2;         // About as many as one pass ends.

  struct Slot : OpeningRow<m> {
    size_t row;
  };

  static constexpr uint64_t in_pass_units(double relative_squared_distance) {
    return uint64_t(relative_squared_distance * (n / 2) * double(uint64_t{1} << 2 * kUnitBit<m>));
  }

  void admit(size_t row, Slot& slot) {
    slot.row = row;
    slot.restart();
    read_row(job_, row, n, kRowsAhead, y_);
    constexpr double rounder = kRounder<double> / (1 << kInputBit<m>);
    for (int i = 0; i < n; i++) slot.target[i] = int16_t(std::bit_cast<int64_t>(y_[i] + rounder));
    reduce_modulo_lattice<n, kInputBit<m>>(slot.target);
  }

  void conclude(const Slot& slot) {
    frames_ += slot.frames;
    if (slot.has_stopped) return finish(slot.row, slot.best);
    const auto hard = std::make_shared<SharedRow<m>>(slot.row, slot, plan_);
    board_.post(hard);
    search(*hard);
  }

  void finish(size_t row, const Find<m>& find) {
    write_from_residual<n>(job_, row, find.residual, 1.0 / (1 << kUnitBit<m>));
    // Midway between two neighbours, 16 bits cannot tell which is inside the packing radius.
    constexpr double blur = 5.0 * n / 16384;
    if (in_pass_units(0.25 * (1 - blur / 2)) < find.distance && find.distance < in_pass_units(0.25 * (1 + blur)))
      ask_algorithm_2(row);
  }

  [[gnu::noinline]] void ask_algorithm_2(size_t row) {
    std::vector<double> ours(n), other(n);
    read_row(job_, row, y_);
    read_answer(job_, row, ours.data());
    const double* rows[kLanes<double>];
    double* points[kLanes<double>];
    std::fill_n(rows, kLanes<double>, y_);
    std::fill_n(points, kLanes<double>, other.data());
    BoundedRunner<n, double>()(rows, points);
    if (squared_distance<n>(y_, other.data()) < squared_distance<n>(y_, ours.data()))
      write_row(job_, row, other.data());
  }

  const Job job_;  // A copy, because every row reads it: the original lies beside memory that the first thread writes.
  const EnsemblePlan& plan_;
  Board<SharedRow<m>>& board_;
  uint64_t frames_ = 0;
  Shorts scratch_[kPassScratch<m>];
  Opening<m> opening_;
  Slot slots_[lanes];
  alignas(kVectorBytes) double y_[n];
  Climber<m> climber_;
  Episode<m> episode_;
};

template <int m>
uint64_t decode_with_ensemble(const Job& job, const EnsemblePlan& plan) {
  const size_t grain = m <= 7 ? 64 : 4;  // Larger lattices have slow rows, which should be spread over the threads.
  const size_t row_bytes = (job.is_float32 ? sizeof(float) : sizeof(double)) << m;
  RowQueue queue(job, grain, m <= 6 ? row_bytes : 0);
  Board<SharedRow<m>> board;
  std::atomic<uint64_t> frames = 0;
  job.team.run(SIZE_MAX, [&] {
    const auto ensemble = std::make_unique<Ensemble<m>>(job, plan, board);
    board.enter();
    ensemble->decode(queue);
    board.leave();
    while (const auto hard = board.wait(job.team)) ensemble->search(*hard);
    frames += ensemble->frames();
  });
  return frames;
}

}  // namespace barneswall::BW_ISA
