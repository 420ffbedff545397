// The ensemble decoder's stop rule, and the sharing of one row's frames between threads.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <utility>

#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

struct StopRule {
  uint64_t max_frames;
  std::vector<uint64_t> below;  // EnsembleSettings::stop_below, in the units of a pass.
};

// The distances that a row's frames have found. They are counted strictly in the frames' order, and none
// after the stop, so the answer does not depend on how many frames were tried at once.
struct Tally {
  uint64_t frames = 0, best_frame = 0, best = UINT64_MAX;
  size_t hits = 0;
  bool stopped = false;

  // Counts the next frame, and says whether its point is the new best.
  bool count(uint64_t distance, const StopRule& rule) {
    if (stopped) return false;
    const bool better = distance < best;
    if (better) {
      best = distance;
      best_frame = frames;
      hits = 0;
    }
    if (distance == best) {
      stopped = hits == rule.below.size() || best < rule.below[hits];
      hits++;
    }
    frames++;
    stopped |= frames == rule.max_frames;
    return better;
  }
};

// A row that needs many frames. Any thread may claim the next few, and report their distances later.
class SharedRow {
 public:
  SharedRow(size_t row, std::vector<int16_t> target, Tally tally)
      : row(row), target(std::move(target)), tally_(tally), unclaimed_(tally.frames) {}

  std::optional<uint64_t> claim(int frames, const StopRule& rule) {
    std::lock_guard lock(mutex_);
    if (tally_.stopped || unclaimed_ >= rule.max_frames) return std::nullopt;
    return std::exchange(unclaimed_, unclaimed_ + frames);
  }

  // Returns the final tally to the one caller whose report ends the row.
  std::optional<Tally> report(uint64_t first_frame, std::span<const uint64_t> distances, const StopRule& rule) {
    std::lock_guard lock(mutex_);
    if (tally_.stopped) return std::nullopt;
    if (first_frame != tally_.frames) {
      early_[first_frame].assign(distances.begin(), distances.end());
      return std::nullopt;
    }
    for (uint64_t distance : distances) tally_.count(distance, rule);
    while (const auto next = early_.extract(tally_.frames))
      for (uint64_t distance : next.mapped()) tally_.count(distance, rule);
    return tally_.stopped ? std::optional(tally_) : std::nullopt;
  }

  const size_t row;
  const std::vector<int16_t> target;

 private:
  std::mutex mutex_;
  Tally tally_;
  uint64_t unclaimed_;
  std::map<uint64_t, std::vector<uint64_t>> early_;  // Reports that wait for those of earlier frames.
};

// Where threads that have run out of rows find the hard rows of the others.
class Board {
 public:
  void enter() {
    std::lock_guard lock(mutex_);
    busy_++;
  }
  void leave() {
    std::lock_guard lock(mutex_);
    busy_--;
    changed_.notify_all();
  }
  void post(std::shared_ptr<SharedRow> row) {
    std::lock_guard lock(mutex_);
    rows_.push_back(std::move(row));
    changed_.notify_all();
  }
  void withdraw(const SharedRow& row) {
    std::lock_guard lock(mutex_);
    std::erase_if(rows_, [&](const auto& posted) { return posted.get() == &row; });
  }

  // Waits for a row to help with. Returns none once no thread can post another.
  std::shared_ptr<SharedRow> wait(Team& team) {
    for (;; team.checkpoint()) {
      std::unique_lock lock(mutex_);
      if (changed_.wait_for(lock, std::chrono::milliseconds(10), [&] { return !rows_.empty() || busy_ == 0; }))
        return rows_.empty() ? nullptr : rows_[turn_++ % rows_.size()];
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<SharedRow>> rows_;
  size_t busy_ = 0, turn_ = 0;
};

}  // namespace barneswall::BW_ISA
