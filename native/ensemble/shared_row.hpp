// A row that has outlasted its opening. Any thread may run its next episode. Episodes are counted strictly in
// order, and none after the stop, so the answer does not depend on how many ran at once.
#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "ensemble/climb.hpp"
#include "ensemble/opening.hpp"

namespace barneswall::BW_ISA {

template <int m>
class SharedRow {
 public:
  SharedRow(size_t row, const OpeningRow<m>& opening, const EnsemblePlan& plan)
      : row(row), opening(opening), plan_(plan), budget_(plan.max_frames - opening.frames) {
    best_.distance = UINT64_MAX;
  }

  // The number of an episode to run, if any is still wanted.
  std::optional<uint64_t> claim() {
    std::lock_guard lock(mutex_);
    if (has_stopped_) return std::nullopt;
    return claimed_++;
  }

  // Returns true to the one caller whose report ends the row.
  bool report(Episode<m>& episode, Climber<m>& climber) {
    std::unique_lock lock(mutex_);
    if (episode.number != counted_) {
      early_.emplace(episode.number, episode);
      return false;
    }
    for (;;) {  // No other thread gets here until `counted_` moves on.
      lock.unlock();
      const bool stops = count(episode, climber);
      lock.lock();
      if (stops) {
        has_stopped_ = true;
        return true;
      }
      const auto next = early_.extract(++counted_);
      if (!next) return false;
      episode = next.mapped();
    }
  }

  const Find<m>& best() const { return best_; }
  uint64_t cost() const { return cost_; }

  const size_t row;
  const OpeningRow<m> opening;

 private:
  // The stop rule.
  bool count(Episode<m>& episode, Climber<m>& climber) {
    if (episode.find.distance < best_.distance) {
      climber.confirm(episode, budget_ - cost_);
      best_ = episode.find;
      arrivals_ = 1;
    } else if (episode.find.distance == best_.distance && episode.find.is_at(best_)) {
      arrivals_++;
    }
    cost_ += episode.cost;
    return cost_ >= budget_ || plan_.is_certain(best_.distance) || arrivals_ >= plan_.verdict(best_.distance).arrivals;
  }

  const EnsemblePlan& plan_;
  Find<m> best_;
  const uint64_t budget_;
  uint64_t cost_ = 0;
  int arrivals_ = 0;

  std::mutex mutex_;
  uint64_t claimed_ = 0, counted_ = 0;
  bool has_stopped_ = false;
  std::map<uint64_t, Episode<m>> early_;  // Reports that wait for those of earlier episodes.
};

}  // namespace barneswall::BW_ISA
