// The ensemble decoder's plan, for Python to fill in.
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "python/arrays.hpp"

namespace barneswall {

void bind_ensemble_plan(nb::module_& module) {
  using Nodes = std::vector<std::tuple<size_t, size_t, int>>;
  nb::class_<Rung>(module, "Rung")
      .def(
          "__init__",
          [](Rung* rung, uint64_t rounds, uint64_t cost, int frames, const Nodes& nodes) {
            if (cost == 0 || frames < 1 || frames > INT16_MAX) throw nb::value_error("a rung needs a cost and frames");
            new (rung) Rung{rounds, cost, frames, {}};
            for (const auto& [r, k, tries] : nodes) rung->tries.at(r).at(k) = tries;
          },
          "rounds"_a, "cost"_a, "frames"_a, "nodes"_a);

  nb::class_<Verdict>(module, "Verdict").def(nb::init<uint64_t, int, int>(), "below"_a, "patience"_a, "arrivals"_a);

  nb::class_<EnsemblePlan>(module, "EnsemblePlan")
      .def(
          "__init__",
          [](EnsemblePlan* plan, uint64_t seed, uint64_t max_frames, uint64_t opening_frames,
             std::vector<uint64_t> stop_below, const Matrix<const int16_t>& signs,
             const Matrix<const uint8_t>& block_orders, std::vector<Rung> ladder, const Rung& near, uint64_t gate,
             int patience, int shrink, int confirming_shrink, std::vector<Verdict> verdicts) {
            const size_t n = signs.shape(1);
            require_shape(signs, kOpeningFrames, n);
            require_shape(block_orders, kOpeningFrames, n / kBlockValues);
            std::vector<uint8_t> orders(block_orders.data(), block_orders.data() + block_orders.size());
            if (max_frames == 0 || opening_frames == 0 || stop_below.empty() || ladder.empty() || verdicts.empty() ||
                near.frames != 1 ||
                std::any_of(orders.begin(), orders.end(), [&](size_t block) { return block >= n / kBlockValues; }))
              throw nb::value_error("the plan is not whole");
            const Signs rows(signs.data(), signs.data() + signs.size());
            new (plan) EnsemblePlan{
                seed, max_frames, opening_frames, stop_below,        rows,    orders, frames_last(rows), ladder, near,
                gate, patience,   shrink,         confirming_shrink, verdicts};
          },
          "seed"_a, "max_frames"_a, "opening_frames"_a, "stop_below"_a, "signs"_a.noconvert(),
          "block_orders"_a.noconvert(), "ladder"_a, "near"_a, "gate"_a, "patience"_a, "shrink"_a, "confirming_shrink"_a,
          "verdicts"_a);
}

}  // namespace barneswall
