// Points and coordinates, for Python.
#include <nanobind/stl/optional.h>

#include "python/arrays.hpp"

namespace barneswall {

void bind_basis(nb::class_<InstructionSet>& instruction_set) {
  instruction_set.def(
      "to_points",
      [](const InstructionSet& set, bool rotated, double scale, const Matrix<const double>& z,
         const Matrix<double>& x) {
        require_lattice_width(z);
        require_shape(x, z.shape(0), z.shape(1));
        Unlocked unlocked;
        return set.kernels->basis->to_points({z.shape(0), z.shape(1), rotated, scale}, z.data(), x.data());
      },
      "rotated"_a, "scale"_a, "z"_a.noconvert(), "x"_a.noconvert());
  instruction_set.def(
      "to_coordinates",
      [](const InstructionSet& set, bool rotated, double scale, double absolute, double relative, double limit,
         const Matrix<const double>& x, const std::optional<Matrix<int64_t>>& z, const Column<bool>& is_point) {
        const Basis basis{is_point.size(), x.shape(1), rotated, scale};
        require_lattice_width(x);
        require_shape(x, basis.count, basis.dimension);
        if (z) require_shape(*z, basis.count, basis.dimension);
        Unlocked unlocked;
        set.kernels->basis->to_coordinates(basis, {absolute, relative, limit}, x.data(), z ? z->data() : nullptr,
                                           is_point.data());
      },
      "rotated"_a, "scale"_a, "absolute"_a, "relative"_a, "limit"_a, "x"_a.noconvert(), "z"_a.noconvert().none(),
      "is_point"_a.noconvert());
}

}  // namespace barneswall
