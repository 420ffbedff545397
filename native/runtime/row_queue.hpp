// Hands out the rows of a batch to whichever thread asks next, `grain` rows at a time.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>

#include "runtime/kernels.hpp"

namespace barneswall {

class RowQueue {
 public:
  // One thread's place in the queue. Rows `begin` to `end` are the ones to decode now.
  struct Cursor {
    size_t begin = 0, end = 0, claimed_end = 0;
  };

  // Threads that write side by side fault in the same huge pages, and each clears them. So where rows are
  // quick, give `row_bytes`: threads then claim long stretches of a large batch, and shorter ones near its end.
  RowQueue(const Job& job, size_t grain, size_t row_bytes = 0) : rows_(job.count), grain_(grain) {
    if (rows_ * row_bytes > kLargeBatchBytes) {
      longest_ = kLongStretchBytes / row_bytes;
      shares_ = kSharesPerThread * job.team.threads();
    }
  }

  size_t grains() const { return (rows_ + grain_ - 1) / grain_; }

  bool take(Cursor& cursor) {
    if (cursor.end == cursor.claimed_end) {
      const size_t left = rows_ - std::min(rows_, next_.load(std::memory_order_relaxed));
      const size_t length = grain_ * std::max<size_t>(1, std::min(left / shares_, longest_) / grain_);
      cursor.end = std::min(rows_, next_.fetch_add(length, std::memory_order_relaxed));
      cursor.claimed_end = std::min(rows_, cursor.end + length);
    }
    cursor.begin = cursor.end;
    cursor.end = std::min(cursor.claimed_end, cursor.begin + grain_);
    return cursor.begin < cursor.end;
  }

 private:
  static constexpr size_t kLargeBatchBytes = 4 << 20;    // From here on NumPy asks for huge pages.
  static constexpr size_t kLongStretchBytes = 16 << 20;  // Eight huge pages, of which at most two are shared.
  static constexpr size_t kSharesPerThread = 4;          // Of what is left, so that threads end together.

  size_t rows_, grain_, longest_ = 0, shares_ = 1;
  std::atomic<size_t> next_ = 0;
};

}  // namespace barneswall
