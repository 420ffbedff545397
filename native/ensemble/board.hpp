// Where threads that have run out of rows find the hard rows of the others.
#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "runtime/team.hpp"

namespace barneswall::BW_ISA {

template <class Row>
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
  void post(std::shared_ptr<Row> row) {
    std::lock_guard lock(mutex_);
    rows_.push_back(std::move(row));
    changed_.notify_all();
  }
  void withdraw(const Row& row) {
    std::lock_guard lock(mutex_);
    std::erase_if(rows_, [&](const auto& posted) { return posted.get() == &row; });
  }

  // Waits for a row to help with. Returns none once no thread can post another.
  std::shared_ptr<Row> wait(Team& team) {
    for (;; team.checkpoint()) {
      std::unique_lock lock(mutex_);
      if (has_news() || changed_.wait_for(lock, kWaitBetweenCheckpoints, [&] { return has_news(); }))
        return rows_.empty() ? nullptr : rows_[turn_++ % rows_.size()];
    }
  }

 private:
  static constexpr std::chrono::milliseconds kWaitBetweenCheckpoints{10};

  bool has_news() const { return !rows_.empty() || busy_ == 0; }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<Row>> rows_;
  size_t busy_ = 0, turn_ = 0;
};

}  // namespace barneswall::BW_ISA
