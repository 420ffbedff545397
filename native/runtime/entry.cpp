#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

extern const Kernels kernels;
const Kernels kernels{run_bounded, run_list,     run_candidates,  run_ball,      run_trellis,
                      run_improve, run_ensemble, &walker_kernels, &basis_kernels};

}  // namespace barneswall::BW_ISA
