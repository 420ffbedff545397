// Climbing. A close but wrong point is usually a neighbour of the right one. So move the target part of the way
// towards it, where the noise is smaller, search from there, and judge what is found by the real target.
#pragma once

#include "ensemble/round.hpp"
#include "runtime/team.hpp"

namespace barneswall::BW_ISA {

// One round from afar and the climb from its point. It depends on the row and on its own number alone.
template <int m>
struct Episode {
  Find<m> find;
  uint64_t number, cost;
  uint64_t rounds;  // Each has a random stream of its own.
  int idle;         // How many in a row have found nothing closer.
};

template <int m>
class Climber {
 public:
  static constexpr int n = 1 << m;

  Climber(const EnsemblePlan& plan, Shorts* scratch, Team& team) : plan_(plan), team_(team), round_(plan, scratch) {}

  // Episode 0 has no round from afar: it starts from the opening's best point.
  void run(const int16_t* target, const Find<m>& opening, uint64_t number, Episode<m>& episode) {
    episode.number = number;
    episode.cost = 0;
    episode.rounds = 0;
    episode.idle = 0;
    if (number == 0) {
      episode.find = opening;
    } else {
      episode.find.distance = UINT64_MAX;
      search(target, nullptr, plan_.rung(number - 1), episode);
    }
    if (episode.find.distance >= plan_.gate) return;
    while (episode.idle < plan_.patience && may_go_on(episode, plan_.max_frames - plan_.opening_frames))
      step(episode, plan_.shrink);
  }

  // For a new best point: climbs on, for as long as its distance asks and `budget` allows.
  void confirm(Episode<m>& episode, uint64_t budget) {
    while (episode.idle < plan_.verdict(episode.find.distance).patience && may_go_on(episode, budget))
      step(episode, plan_.confirming_shrink);
  }

 private:
  bool may_go_on(const Episode<m>& episode, uint64_t budget) const {
    return episode.cost < budget && !plan_.is_certain(episode.find.distance);
  }

  void step(Episode<m>& episode, int shrink) {
    for (int i = 0; i < n; i++) {
      const int residual = episode.find.residual[i] >> kGrowthBits<m>;
      rest_[i] = int16_t((residual * shrink + 128) >> 8);
      start_[i] = int16_t(residual - rest_[i]);
    }
    episode.idle = search(start_, rest_, plan_.near, episode) ? 0 : episode.idle + 1;
  }

  bool search(const int16_t* start, const int16_t* rest, const Rung& rung, Episode<m>& episode) {
    team_.checkpoint();
    episode.cost += rung.cost;
    const SplitMix random(SplitMix(plan_.seed, episode.number + 1)(), episode.rounds++);
    return round_.improve(start, rest, rung, random, episode.find);
  }

  const EnsemblePlan& plan_;
  Team& team_;
  Round<m> round_;
  int16_t start_[n], rest_[n];
};

}  // namespace barneswall::BW_ISA
