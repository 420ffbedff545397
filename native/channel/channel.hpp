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

// A Crank-Nicolson move, which leaves normal values of this deviation so distributed. A step of 1 forgets them.
struct Move {
  double step, deviation;
  const float* guides;  // If given, a direction for each row along which it does not move.
};

// For each row, the number of the point that it sends in the stream `key`.
struct Sending {
  uint64_t key;
  const uint64_t* numbers;
  uint64_t* drawn;  // The numbers of the points that `sent` holds already, which is most of them.
  size_t count, dimension;
  bool rotated;
  double scale;
};

// Trials, one a row: the noise's inputs, the number of the point sent, and what `judge` wrote.
struct Walkers {
  size_t count, inputs, dimension;
  double* u;
  uint64_t* points;
  int8_t* errors;
};

struct WalkerKernels {
  void (*propose)(const Trials&, const Move&, const double* u, double* moved);
  // Writes the unscaled points, and y = scale * sent + gain * noise.
  void (*send)(const Sending&, double gain, const double* noise, int8_t* sent, double* y);
  // Writes each unscaled answer less the point sent, modulo 256, and whether they differ.
  void (*judge)(size_t count, size_t n, double scale, const double* found, const int8_t* sent, int8_t* errors,
                bool* failed);
  // Each walker takes its offer if that failed, and with the same error if `keeps_errors`. Returns how many did.
  size_t (*adopt)(const Walkers& walkers, const Walkers& offered, const bool* failed, bool keeps_errors);
};

// Independent, uniform 64-bit words.
void draw_words(const Trials& trials, uint64_t* words);

// Points of the lattice, uniform among those whose unscaled coordinates are all in [-128, 128).
void draw_points(const Trials& trials, bool rotated, double scale, double* points);

// received = sent + deviation * (independent standard normal values)
void add_noise(const Trials& trials, double deviation, const double* sent, double* received);

}  // namespace barneswall
