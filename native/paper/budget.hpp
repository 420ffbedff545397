// Counts the work and the points of one search, and gives up at their limits.
#pragma once

#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

// In lanes, the time of a step covers about 16 of Algorithm 2's n^2 operations.
template <int n>
constexpr uint64_t kWorkOfAlgorithm2 = n * n / 16;

class Budget {
 public:
  enum class WhenFull { kRefuse, kCutListsShort };

  Budget(const Job& job, SearchLimits limits, WhenFull when_full = WhenFull::kRefuse)
      : team(job.team),
        when_full_(when_full),
        max_values_(limits.max_held << job.log2_dimension),
        max_work_(limits.max_work) {}

  void spend(uint64_t work) {
    work_ += work;
    if (work_ > max_work_) throw Refusal(Refusal::Reason::kTooMuchWork);
    if (work_ - checked_at_ > kWorkBetweenCheckpoints) {
      team.checkpoint();
      checked_at_ = work_;
    }
  }

  // Whether one step may hold so many values.
  bool may_hold(size_t values) {
    if (values <= max_values_) return true;
    if (when_full_ == WhenFull::kRefuse) throw Refusal(Refusal::Reason::kListsTooLong);
    has_cut_ = true;
    return false;
  }

  bool has_cut() const { return has_cut_; }

  void restart() {
    work_ = 0;
    checked_at_ = 0;
  }

  Team& team;

 private:
  static constexpr uint64_t kWorkBetweenCheckpoints = 1 << 16;  // About a fifth of a millisecond.

  WhenFull when_full_;
  bool has_cut_ = false;
  size_t max_values_;
  uint64_t max_work_, work_ = 0, checked_at_ = 0;
};

}  // namespace barneswall::BW_ISA
