#include "ensemble/ensemble.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

void run_ensemble(const Job& job, const EnsemblePlan& plan) {
  by_dimension<4, kMaxLog2Dimension>(job, [&]<int m>() { decode_with_ensemble<m>(job, plan); });
}

}  // namespace barneswall::BW_ISA
