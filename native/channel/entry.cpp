#include "channel/walkers.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

const WalkerKernels walker_kernels{propose, send, judge, adopt};

}  // namespace barneswall::BW_ISA
