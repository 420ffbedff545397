// From a job's dimension and type to the template that is compiled for them.
#pragma once

#include "runtime/kernels.hpp"

namespace barneswall::BW_ISA {

// Calls kernel<m>(), where the job's dimension is 2^m.
template <int low, int high, class Kernel>
auto by_dimension(const Job& job, Kernel kernel) {
  if (job.log2_dimension == low) return kernel.template operator()<low>();
  if constexpr (low < high)
    return by_dimension<low + 1, high>(job, kernel);
  else
    throw std::invalid_argument("this kernel does not cover the dimension");
}

// Calls kernel<n, T>(), where n is the job's dimension and T its type.
template <int high, class Kernel>
auto by_dimension_and_type(const Job& job, Kernel kernel) {
  return by_dimension<1, high>(job, [&]<int m>() {
    return job.is_float32 ? kernel.template operator()<1 << m, float>() : kernel.template operator()<1 << m, double>();
  });
}

// The entries of this instruction set's table, defined in each folder's entry*.cpp.
void run_bounded(const Job&);
void run_list(const Job&, const std::vector<ListTier>&, SearchLimits);
std::vector<double> run_candidates(const Job&, const std::vector<ListTier>&, SearchLimits);
std::vector<double> run_ball(const Job&, double, size_t, SearchLimits);
void run_trellis(const Job&);
void run_improve(const Job&, SearchLimits);
uint64_t run_ensemble(const Job&, const EnsemblePlan&);
extern const WalkerKernels walker_kernels;
extern const BasisKernels basis_kernels;

}  // namespace barneswall::BW_ISA
