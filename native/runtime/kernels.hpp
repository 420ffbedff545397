// What the bindings may ask of the kernels. Nothing here depends on the instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "channel/channel.hpp"
#include "ensemble/plan.hpp"
#include "lattice/basis.hpp"
#include "runtime/refusal.hpp"
#include "runtime/team.hpp"

namespace barneswall {

// `count` contiguous rows y to decode into x, in a Barnes-Wall lattice of dimension 2^log2_dimension.
struct Job {
  int log2_dimension;
  bool rotated;
  double scale;
  double limit;  // The largest magnitude accepted in y.
  bool is_float32;
  const void* y;
  void* x;
  size_t count;
  Team& team;
  double inverse_scale = 1 / scale;
};

// One relative squared radius of Algorithm 5, and the length of the lists made at it. The next tier has
// two thirds of the radius; past the last, Algorithm 2 takes over.
struct ListTier {
  double delta;
  size_t keep;
};

struct SearchLimits {
  size_t max_held;    // Points in the lists of one step.
  uint64_t max_work;  // Steps for one row. A step is about one coordinate read or written.
};

// The kernels that return a vector take one row, and return rows of unscaled points, nearest first.
struct Kernels {
  void (*bounded)(const Job&);
  void (*list)(const Job&, const std::vector<ListTier>&, SearchLimits);
  std::vector<double> (*candidates)(const Job&, const std::vector<ListTier>&, SearchLimits);
  std::vector<double> (*ball)(const Job&, double unscaled_squared_radius, size_t max_points, SearchLimits);
  void (*trellis)(const Job&);
  void (*improve)(const Job&, SearchLimits);              // x holds lattice points, and ends with the closest ones.
  uint64_t (*ensemble)(const Job&, const EnsemblePlan&);  // Returns the frames that counted, for fitting plans.
  const WalkerKernels* walkers;
  const BasisKernels* basis;
};

struct InstructionSet {
  std::string name;
  const Kernels* kernels;
};

// The instruction sets that both this build and this CPU have, slowest first.
std::vector<InstructionSet> usable_instruction_sets();

}  // namespace barneswall
