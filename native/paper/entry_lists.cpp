#include "paper/searches.hpp"
#include "paper/truncated_list.hpp"
#include "runtime/instantiate.hpp"

namespace barneswall::BW_ISA {

void run_list(const Job& job, const std::vector<ListTier>& tiers, SearchLimits limits) {
  by_dimension_and_type<12>(job, [&]<int n, class T>() { decode_with_lists<n, T>(job, tiers, limits); });
}

std::vector<double> run_candidates(const Job& job, const std::vector<ListTier>& tiers, SearchLimits limits) {
  return by_dimension_and_type<12>(job, [&]<int n, class T>() { return list_candidates<n, T>(job, tiers, limits); });
}

std::vector<double> run_ball(const Job& job, double squared_radius, size_t max_points, SearchLimits limits) {
  return by_dimension<1, 12>(job,
                             [&]<int m>() { return points_within<1 << m>(job, squared_radius, max_points, limits); });
}

void run_improve(const Job& job, SearchLimits limits) {
  by_dimension<6, 7>(job, [&]<int m>() { improve_to_closest<1 << m>(job, limits); });
}

}  // namespace barneswall::BW_ISA
