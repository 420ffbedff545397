#include "lattice/transforms.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

const BasisKernels basis_kernels{to_points, to_coordinates};

}  // namespace barneswall::BW_ISA
