// The random side of a simulation. Row i of each function is trial `first + i`, and depends on the key and
// that number alone, so trials can be drawn in any order, in any pieces, on any machine.
#pragma once

#include <cstddef>
#include <cstdint>

namespace barneswall {

struct Trials {
  uint64_t key, first;
  size_t count, width;
};

// Independent, uniform 64-bit words.
void draw_words(const Trials& trials, uint64_t* words);

// Points of the lattice, uniform among those whose unscaled coordinates are all in [-128, 128).
void draw_points(const Trials& trials, bool rotated, double scale, double* points);

// received = sent + deviation * (independent standard normal values)
void add_noise(const Trials& trials, double deviation, const double* sent, double* received);

}  // namespace barneswall
