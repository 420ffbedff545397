// Counts the work and the points of one search, and gives up at their limits.
#pragma once

#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

class Budget {
 public:
  Budget(const Job& job, SearchLimits limits)
      : team(job.team), max_values_(limits.max_held << job.log2_dimension), max_work_(limits.max_work) {}

  void spend(uint64_t work) {
    work_ += work;
    if (work_ > max_work_) throw Refusal(Refusal::Reason::kTooMuchWork);
    if (work_ - checked_at_ > kWorkBetweenCheckpoints) {
      team.checkpoint();
      checked_at_ = work_;
    }
  }

  void hold(size_t values) const {
    if (values > max_values_) throw Refusal(Refusal::Reason::kListsTooLong);
  }

  void restart() {
    work_ = 0;
    checked_at_ = 0;
  }

  Team& team;

 private:
  static constexpr uint64_t kWorkBetweenCheckpoints = 1 << 16;  // About a fifth of a millisecond.

  size_t max_values_;
  uint64_t max_work_, work_ = 0, checked_at_ = 0;
};

}  // namespace barneswall::BW_ISA
