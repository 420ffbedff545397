// Between the caller's rows and the kernels' own: plain BW_n, unscaled, close to the origin.
//
// A row is divided by the scale, reduced modulo a multiple of Z^n that lies in the lattice, and multiplied
// by R^-1 if the lattice is rotated. A row far from the origin is decoded as precisely as one near it.
#pragma once

#include <algorithm>
#include <cmath>

#include "runtime/kernels.hpp"
#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

// The paper's R, times `factor`, in place: (a, b) -> (a + b, a - b) on each pair.
template <class V, class T>
void rotate_pairs(V* values, size_t size, T factor) {
  for (size_t i = 0; i < size; i += 2) {
    const V a = values[i], b = values[i + 1];
    values[i] = (a + b) * factor;
    values[i + 1] = (a - b) * factor;
  }
}

// Works on values of type T, or on vectors of them.
template <class T>
class Placement {
 public:
  using Bits = Element<Mask<Vec<T>>>;

  explicit Placement(const Job& job)
      : scale(T(job.scale)),
        true_scale_(job.scale),
        inverse_scale_(T(job.inverse_scale)),
        rounder_(kRounder<T> * T(4 << job.log2_dimension / 2)),
        limit_(std::bit_cast<Bits>(T(job.limit))) {}

  BW_INLINE auto unscaled(auto y) const { return y * inverse_scale_; }
  BW_INLINE auto offset(auto y) const { return (unscaled(y) + rounder_) - rounder_; }
  BW_INLINE auto reduced(auto y) const { return unscaled(y) + (rounder_ - (unscaled(y) + rounder_)); }  // Never -0.

  // Dividing by a scale that is no power of two rounds, by more the larger the value. This mends `reduced`
  // for the values where that could show: it takes the offset off first, exactly.
  template <class Target>
  BW_INLINE void refine(const T* y, Target* target, size_t count) const {
    constexpr uint64_t mantissa = (uint64_t{1} << 52) - 1;
    if ((std::bit_cast<uint64_t>(true_scale_) & mantissa) == 0) return;
    Bits far = 0;
    for (size_t i = 0; i < count; i++) far += std::abs(unscaled(y[i])) > kNear;
    for (size_t i = 0; far > 0 && i < count; i++)
      if (std::abs(unscaled(y[i])) > kNear)
        target[i] = Target(T(std::fma(-double(offset(y[i])), true_scale_, double(y[i])) / true_scale_));
  }

  // Negative for the bits of a bad value: as integers, magnitudes keep their order, and NaN comes last.
  BW_INLINE auto margin(auto bits) const { return limit_ - (bits & std::numeric_limits<Bits>::max()); }

  const T scale;

 private:
  // Up to here that rounding is within the guarantees: 1e-4 of the packing radius in float, 1e-9 in double.
  static constexpr T kNear = sizeof(T) == sizeof(float) ? 1 << 7 : 1 << 16;

  double true_scale_;
  T inverse_scale_, rounder_;
  Bits limit_;
};

constexpr size_t kCacheLineBytes = 64;

// Decoding comes between one read and the next, so the CPU would not see the streams by itself.
template <class T>
BW_INLINE void prefetch_rows(const Job& job, size_t first, size_t count) {
  const size_t end = std::min(first + count, job.count) << job.log2_dimension;
  for (size_t i = first << job.log2_dimension; i < end; i += kCacheLineBytes / sizeof(T)) {
    __builtin_prefetch(static_cast<const T*>(job.y) + i);
    if (job.x) __builtin_prefetch(static_cast<T*>(job.x) + i, 1);
  }
}

// Calls `use` with one row of the job's y and x, as pointers of their real type.
template <class Use>
BW_INLINE void with_row(const Job& job, size_t row, Use use) {
  const size_t start = row << job.log2_dimension;
  if (job.is_float32)
    use(static_cast<const float*>(job.y) + start, static_cast<float*>(job.x) + start);
  else
    use(static_cast<const double*>(job.y) + start, static_cast<double*>(job.x) + start);
}

// A kernel for quick rows gives n, so that the loops are compiled for it, and how far ahead to fetch.
template <class T>
BW_INLINE void read_row(const Job& job, size_t row, size_t n, size_t rows_ahead, T* __restrict target) {
  with_row(job, row, [&]<class Stored>(const Stored* y, Stored*) {
    const Placement<Stored> placement(job);
    typename Placement<Stored>::Bits margin = 0;
    for (size_t i = 0; i < n; i++) {
      margin |= placement.margin(std::bit_cast<decltype(margin)>(y[i]));
      target[i] = T(placement.reduced(y[i]));
    }
    if (margin < 0) throw Refusal(Refusal::Reason::kBadValue);
    placement.refine(y, target, n);
    prefetch_rows<Stored>(job, row + rows_ahead, 1);
  });
  if (job.rotated) rotate_pairs(target, n, T(0.5));
}

template <class T>
[[gnu::noinline]] void read_row(const Job& job, size_t row, T* target) {
  read_row(job, row, size_t{1} << job.log2_dimension, 1, target);
}

// Writes the answer for a row from its residual: the placed row less the point, in multiples of `unit`.
template <int n>
BW_INLINE void write_from_residual(const Job& job, size_t row, const int16_t* residual, double unit) {
  alignas(kVectorBytes) int32_t steps[n];
  for (int i = 0; i < n; i++) steps[i] = residual[i];
  if (job.rotated) rotate_pairs(steps, n, 1);
  with_row(job, row, [&]<class Stored>(const Stored* __restrict y, Stored* __restrict x) {
    const Placement<Stored> placement(job);
    for (int i = 0; i < n; i++)
      x[i] = round_to_integer<Stored>(placement.unscaled(y[i]) - Stored(steps[i]) * Stored(unit)) * placement.scale;
  });
}

// Writes the answer for a row that `read_row` read. `point` is used up.
template <class T>
[[gnu::noinline]] void write_row(const Job& job, size_t row, T* __restrict point) {
  const size_t n = size_t{1} << job.log2_dimension;
  if (job.rotated) rotate_pairs(point, n, T(1));
  with_row(job, row, [&]<class Stored>(const Stored* y, Stored* __restrict x) {
    const Placement<Stored> placement(job);
    for (size_t i = 0; i < n; i++) x[i] = (placement.offset(y[i]) + Stored(point[i])) * placement.scale;
  });
}

// The lattice point that is already in x, placed as `read_row` places y.
inline void read_answer(const Job& job, size_t row, double* point) {
  const size_t n = size_t{1} << job.log2_dimension;
  with_row(job, row, [&]<class Stored>(const Stored* y, Stored* x) {
    const Placement<Stored> placement(job);
    for (size_t i = 0; i < n; i++)
      point[i] = round_to_integer<double>(x[i] / job.scale) - double(placement.offset(y[i]));
  });
  if (job.rotated) rotate_pairs(point, n, 0.5);
}

// Moves any number of points found for the job's only row back beside it, still unscaled.
inline void restore_points(const Job& job, std::vector<double>& points) {
  const size_t n = size_t{1} << job.log2_dimension;
  if (job.rotated) rotate_pairs(points.data(), points.size(), 1.0);
  with_row(job, 0, [&]<class Stored>(const Stored* y, Stored*) {
    const Placement<Stored> placement(job);
    for (size_t i = 0; i < points.size(); i++) points[i] += placement.offset(y[i & (n - 1)]);
  });
}

template <int n, class T>
T squared_distance(const T* a, const T* b) {
  T sum = 0;
  for (int i = 0; i < n; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

}  // namespace barneswall::BW_ISA
