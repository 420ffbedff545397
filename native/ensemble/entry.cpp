#include "ensemble/ensemble.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

uint64_t run_ensemble(const Job& job, const EnsemblePlan& plan) {
  return by_dimension<4, kMaxLog2Dimension>(job, [&]<int m>() { return decode_with_ensemble<m>(job, plan); });
}

}  // namespace barneswall::BW_ISA
