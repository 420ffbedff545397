// The decoders' kernels, for Python.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "python/rows.hpp"

namespace barneswall {
namespace {

// What every kernel is told, beside its arrays.
struct Context {
  bool rotated;
  double scale;
  double limit;    // The largest magnitude accepted.
  size_t threads;  // Zero leaves it to `default_threads`.
  nb::callable default_threads;
  nb::callable poll;
};

using Input = nb::handle;
using Output = nb::handle;
using Points = nb::ndarray<nb::numpy, double, nb::ndim<2>>;

template <class Kernel>
void run(const Context& context, const Rows& y, void* x, Kernel kernel) {
  Unlocked unlocked;
  const auto count_threads = [&] {
    size_t threads = context.threads;
    if (threads == 0) unlocked.call([&] { threads = nb::cast<size_t>(context.default_threads()); });
    return threads;
  };
  Team team(count_threads, [&] { unlocked.call([&] { context.poll(); }); });
  kernel(Job{.log2_dimension = std::countr_zero(y.width()),
             .rotated = context.rotated,
             .scale = context.scale,
             .limit = context.limit,
             .is_float32 = y.is_float32(),
             .y = y.data(),
             .x = x,
             .count = y.count(),
             .team = team});
}

template <class Kernel>
void decode(const Context& context, Input input, Output output, Kernel kernel) {
  const Rows y(input, false), x(output, true);
  if (x.is_float32() != y.is_float32() || x.count() != y.count() || x.width() != y.width())
    throw nb::value_error("x must have the type and shape of y");
  run(context, y, x.data(), kernel);
}

template <class Kernel>
Points collect(const Context& context, Input input, Kernel kernel) {
  const Rows y(input, false);
  if (y.count() != 1) throw nb::value_error("y must be one row");
  auto* points = new std::vector<double>;
  const nb::capsule owner(points, [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  run(context, y, nullptr, [&](const Job& job) { *points = kernel(job); });
  points->reserve(1);  // An empty array needs an address too.
  return Points(points->data(), {points->size() / y.width(), y.width()}, owner);
}

using TierPairs = std::vector<std::pair<double, size_t>>;

std::vector<ListTier> as_tiers(const TierPairs& pairs) {
  std::vector<ListTier> tiers;
  for (const auto& [delta, keep] : pairs) tiers.push_back({delta, keep});
  return tiers;
}

// Python sees a Refusal as an exception whose arguments are the reason and the row.
void bind_refusal(nb::module_& module) {
  nb::enum_<Refusal::Reason>(module, "Reason")
      .value("BAD_VALUE", Refusal::Reason::kBadValue)
      .value("TOO_MANY_POINTS", Refusal::Reason::kTooManyPoints)
      .value("LISTS_TOO_LONG", Refusal::Reason::kListsTooLong)
      .value("TOO_MUCH_WORK", Refusal::Reason::kTooMuchWork);
  PyObject* type = PyErr_NewException("barneswall._native.Refusal", nullptr, nullptr);
  module.attr("Refusal") = nb::handle(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Refusal& refusal) {
          PyErr_SetObject(static_cast<PyObject*>(type), nb::make_tuple(refusal.reason, refusal.row).ptr());
        }
      },
      type);
}

}  // namespace

void bind_decoders(nb::module_& module, nb::class_<InstructionSet>& instruction_set) {
  bind_refusal(module);
  bind_ensemble_plan(module);
  using Set = const InstructionSet&;
  const auto y = "y"_a, x = "x"_a;
  nb::exception<UnfitArray>(module, "UnfitArray");

  nb::class_<Context>(module, "Context")
      .def(nb::init<bool, double, double, size_t, nb::callable, nb::callable>(), "rotated"_a, "scale"_a, "limit"_a,
           "threads"_a, "default_threads"_a, "poll"_a);

  nb::class_<SearchLimits>(module, "SearchLimits").def(nb::init<size_t, uint64_t>(), "max_held"_a, "max_work"_a);

  instruction_set
      .def(
          "bounded",
          [](Set set, const Context& context, Input y, Output x) { decode(context, y, x, set.kernels->bounded); },
          "context"_a, y, x)
      .def(
          "trellis",
          [](Set set, const Context& context, Input y, Output x) { decode(context, y, x, set.kernels->trellis); },
          "context"_a, y, x)
      .def(
          "list",
          [](Set set, const Context& context, Input y, Output x, const TierPairs& tiers, SearchLimits limits) {
            decode(context, y, x, [&](const Job& job) { set.kernels->list(job, as_tiers(tiers), limits); });
          },
          "context"_a, y, x, "tiers"_a, "limits"_a)
      .def(
          "improve",
          [](Set set, const Context& context, Input y, Output x, SearchLimits limits) {
            decode(context, y, x, [&](const Job& job) { set.kernels->improve(job, limits); });
          },
          "context"_a, y, x, "limits"_a)
      .def(
          "ensemble",
          [](Set set, const Context& context, Input y, Output x, const EnsemblePlan& plan) {
            uint64_t frames = 0;
            decode(context, y, x, [&](const Job& job) {
              if (plan.signs.size() != size_t{kOpeningFrames} << job.log2_dimension)
                throw std::invalid_argument("the plan does not fit y");
              frames = set.kernels->ensemble(job, plan);
            });
            return frames;
          },
          "context"_a, y, x, "plan"_a)
      .def(
          "candidates",
          [](Set set, const Context& context, Input y, const TierPairs& tiers, SearchLimits limits) {
            return collect(context, y,
                           [&](const Job& job) { return set.kernels->candidates(job, as_tiers(tiers), limits); });
          },
          "context"_a, y, "tiers"_a, "limits"_a)
      .def(
          "ball",
          [](Set set, const Context& context, Input y, double squared_radius, size_t max_points, SearchLimits limits) {
            return collect(context, y,
                           [&](const Job& job) { return set.kernels->ball(job, squared_radius, max_points, limits); });
          },
          "context"_a, y, "squared_radius"_a, "max_points"_a, "limits"_a);
}

}  // namespace barneswall
