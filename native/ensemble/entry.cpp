#include "ensemble/ensemble.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

void run_ensemble(const Job& job, const EnsembleSettings& settings) {
  by_dimension<4, 10>(job, [&]<int m>() { decode_with_ensemble<m>(job, settings); });
}

}  // namespace barneswall::BW_ISA
