#include "paper/bounded.hpp"
#include "runtime/instantiate.hpp"
#include "runtime/lanes.hpp"

namespace barneswall::BW_ISA {

void run_bounded(const Job& job) {
  by_dimension_and_type<12>(job, [&]<int n, class T>() { decode_in_lanes<Bounded, n, T>(job); });
}

}  // namespace barneswall::BW_ISA
