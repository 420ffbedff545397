#include "runtime/instantiate.hpp"
#include "runtime/lanes.hpp"
#include "trellis/trellis.hpp"

namespace barneswall::BW_ISA {

void run_trellis(const Job& job) {
  by_dimension_and_type<5>(job, [&]<int n, class T>() { decode_in_lanes<Trellis, n, T>(job); });
}

}  // namespace barneswall::BW_ISA
