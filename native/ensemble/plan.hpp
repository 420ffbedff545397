// How the ensemble decoder spends its frames and when it stops. Python fills it in, once for each decoder.
// Distances are squared, and in the units of a pass.
#pragma once

#include <array>
#include <cstdint>
#include <new>
#include <vector>

namespace barneswall {

constexpr int kMaxLog2Dimension = 10;
constexpr int kOpeningFrames = 64;  // The most that an opening may have.
constexpr int kRoundLanes = 32;     // The widest vector's. Narrower ones take a round in parts.
constexpr int kBlockValues = 8;     // An opening frame moves coordinates in blocks that are one load.

// A vector that is loaded across two cache lines takes twice as long.
template <class T>
struct LineAligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* values, size_t) { ::operator delete(values, kAlignment); }
  bool operator==(const LineAligned&) const = default;
};

using Signs = std::vector<int16_t, LineAligned<int16_t>>;

// How hard one round tries.
struct Rung {
  uint64_t rounds;  // Before the next rung. The last has no end.
  uint64_t cost;    // In frames.
  int frames;       // Each lane goes on with the best of so many, by level 0's peak.
  std::array<std::array<int, kMaxLog2Dimension + 1>, kMaxLog2Dimension + 1> tries;  // Orders at the node RM(r, k).
};

// What a best point closer than `below` needs before the row stops.
struct Verdict {
  uint64_t below;
  int patience;  // Rounds near it that find nothing closer.
  int arrivals;  // Times that it was reached from afar.
};

struct EnsemblePlan {
  uint64_t seed, max_frames;

  // In the opening a row stops once its best point has been found k times and is closer than stop_below[k - 1].
  uint64_t opening_frames;
  std::vector<uint64_t> stop_below;
  Signs signs;                        // For each opening frame and coordinate, 0 (keep) or -1 (negate).
  std::vector<uint8_t> block_orders;  // For each opening frame and block, the target's block that goes there.
  Signs lane_signs;                   // The same signs, with the frame as the last index.

  std::vector<Rung> ladder;
  Rung near;                      // For the rounds of a climb.
  uint64_t gate;                  // A round's best point climbs if it is closer than this,
  int patience;                   // until so many rounds in a row find nothing closer.
  int shrink;                     // How far a climb moves the target towards its point, in 256ths.
  int confirming_shrink;          // Less, so that the point does not hide a neighbour that is about as close.
  std::vector<Verdict> verdicts;  // By rising distance. The last takes all the rest.

  const Rung& rung(uint64_t round) const {
    size_t index = 0;
    for (; index + 1 < ladder.size() && round >= ladder[index].rounds; index++) round -= ladder[index].rounds;
    return ladder[index];
  }

  const Verdict& verdict(uint64_t distance) const {
    size_t index = 0;
    while (index + 1 < verdicts.size() && distance >= verdicts[index].below) index++;
    return verdicts[index];
  }

  bool is_certain(uint64_t distance) const { return distance < stop_below[0]; }
};

// `lane_signs` from `signs`.
inline Signs frames_last(const Signs& signs) {
  const size_t n = signs.size() / kOpeningFrames;
  Signs transposed(signs.size());
  for (size_t i = 0; i < signs.size(); i++) transposed[i % n * kOpeningFrames + i / n] = signs[i];
  return transposed;
}

}  // namespace barneswall
