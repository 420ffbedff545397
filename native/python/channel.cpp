// The random side of simulations and failure rates, for Python.
#include <nanobind/stl/optional.h>

#include "python/arrays.hpp"

namespace barneswall {

void bind_channel(nb::module_& module, nb::class_<InstructionSet>& instruction_set) {
  module.def(
      "draw_words",
      [](uint64_t key, uint64_t first, const Matrix<uint64_t>& out) {
        Unlocked unlocked;
        draw_words({key, first, out.shape(0), out.shape(1)}, out.data());
      },
      "key"_a, "first"_a, "out"_a.noconvert());
  module.def(
      "draw_points",
      [](uint64_t key, uint64_t first, bool rotated, double scale, const Matrix<double>& out) {
        require_lattice_width(out);
        Unlocked unlocked;
        draw_points({key, first, out.shape(0), out.shape(1)}, rotated, scale, out.data());
      },
      "key"_a, "first"_a, "rotated"_a, "scale"_a, "out"_a.noconvert());
  module.def(
      "add_noise",
      [](uint64_t key, uint64_t first, double deviation, const Matrix<const double>& sent, const Matrix<double>& out) {
        require_shape(out, sent.shape(0), sent.shape(1));
        Unlocked unlocked;
        add_noise({key, first, out.shape(0), out.shape(1)}, deviation, sent.data(), out.data());
      },
      "key"_a, "first"_a, "deviation"_a, "sent"_a.noconvert(), "out"_a.noconvert());

  instruction_set.def(
      "propose",
      [](const InstructionSet& set, uint64_t key, uint64_t first, double step, double deviation,
         const Matrix<const double>& u, const std::optional<Matrix<const float>>& guides, const Matrix<double>& moved) {
        const Trials trials{key, first, u.shape(0), u.shape(1)};
        require_shape(moved, trials.count, trials.width);
        if (guides) require_shape(*guides, trials.count, trials.width);
        Unlocked unlocked;
        set.kernels->walkers->propose(trials, {step, deviation, guides ? guides->data() : nullptr}, u.data(),
                                      moved.data());
      },
      "key"_a, "first"_a, "step"_a, "deviation"_a, "u"_a.noconvert(), "guides"_a.noconvert().none(),
      "moved"_a.noconvert());
  instruction_set.def(
      "send",
      [](const InstructionSet& set, uint64_t key, const Column<const uint64_t>& numbers, const Column<uint64_t>& drawn,
         bool rotated, double scale, double gain, const Matrix<const double>& noise, const Matrix<int8_t>& sent,
         const Matrix<double>& y) {
        const Sending sending{key, numbers.data(), drawn.data(), numbers.size(), y.shape(1), rotated, scale};
        require_lattice_width(y);
        require_shape(y, drawn.size(), sending.dimension);
        require_shape(y, sending.count, sending.dimension);
        require_shape(noise, sending.count, sending.dimension);
        require_shape(sent, sending.count, sending.dimension);
        Unlocked unlocked;
        set.kernels->walkers->send(sending, gain, noise.data(), sent.data(), y.data());
      },
      "key"_a, "numbers"_a.noconvert(), "drawn"_a.noconvert(), "rotated"_a, "scale"_a, "gain"_a, "noise"_a.noconvert(),
      "sent"_a.noconvert(), "y"_a.noconvert());
  instruction_set.def(
      "judge",
      [](const InstructionSet& set, double scale, const Matrix<const double>& found, const Matrix<const int8_t>& sent,
         const Matrix<int8_t>& errors, const Column<bool>& failed) {
        const size_t count = failed.size(), n = found.shape(1);
        require_shape(found, count, n);
        require_shape(sent, count, n);
        require_shape(errors, count, n);
        Unlocked unlocked;
        set.kernels->walkers->judge(count, n, scale, found.data(), sent.data(), errors.data(), failed.data());
      },
      "scale"_a, "found"_a.noconvert(), "sent"_a.noconvert(), "errors"_a.noconvert(), "failed"_a.noconvert());
  instruction_set.def(
      "adopt",
      [](const InstructionSet& set, const Matrix<double>& u, const Column<uint64_t>& points,
         const Matrix<int8_t>& errors, const Matrix<double>& offered_u, const Column<uint64_t>& offered_points,
         const Matrix<int8_t>& offered_errors, const Column<const bool>& failed, bool keeps_errors) {
        const size_t count = failed.size(), inputs = u.shape(1), n = errors.shape(1);
        const auto checked = [&](const auto& u, const auto& points, const auto& errors) {
          require_shape(u, points.size(), inputs);
          require_shape(errors, count, n);
          require_shape(u, count, inputs);
          return Walkers{count, inputs, n, u.data(), points.data(), errors.data()};
        };
        return set.kernels->walkers->adopt(checked(u, points, errors),
                                           checked(offered_u, offered_points, offered_errors), failed.data(),
                                           keeps_errors);
      },
      "u"_a.noconvert(), "points"_a.noconvert(), "errors"_a.noconvert(), "offered_u"_a.noconvert(),
      "offered_points"_a.noconvert(), "offered_errors"_a.noconvert(), "failed"_a, "keeps_errors"_a);
}

}  // namespace barneswall
