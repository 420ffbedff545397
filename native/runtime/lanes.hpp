// Runs a decoder that takes one target per lane on rows in memory.
#pragma once

#include <algorithm>
#include <memory>

#include "runtime/row_queue.hpp"
#include "runtime/rows.hpp"
#include "simd/transpose.hpp"

namespace barneswall::BW_ISA {

// A whole job. The decoders are so quick that the rows are placed here, in lanes, and not one by one.
template <template <int, class> class Decoder, int n, class T>
void decode_in_lanes(const Job& job) {
  using V = Vec<T>;
  constexpr int lanes = kLanes<T>;
  // A vector of rows takes about n^2 operations, or a few for each coordinate to move it in and out.
  constexpr int operations = n * std::max(n, 16);
  constexpr int operations_between_checkpoints = 1 << 16;  // Tens of microseconds: helpers start on time.
  RowQueue queue(job, lanes * std::max(1, operations_between_checkpoints / operations), n * sizeof(T));
  job.team.run(queue.grains(), [&] {
    const Placement<T> placement(job);
    const std::unique_ptr<V[]> memory(new V[3 * n + Decoder<n, T>::kScratch]);
    V *y = memory.get(), *target = y + n, *residual = target + n;
    for (RowQueue::Cursor at; queue.take(at); job.team.checkpoint()) {
      for (size_t begin = at.begin; begin < at.end; begin += lanes) {
        const T* rows[lanes];
        T* points[lanes];
        for (int lane = 0; lane < lanes; lane++) {
          const size_t start = std::min(begin + lane, at.end - 1) * n;  // Spare lanes repeat the last row.
          rows[lane] = static_cast<const T*>(job.y) + start;
          points[lane] = static_cast<T*>(job.x) + start;
        }
        rows_to_lanes<n>(rows, y);
        prefetch_rows<T>(job, begin + lanes, lanes);

        Mask<V> margin{};
        for (int i = 0; i < n; i++) {
          margin |= placement.margin((Mask<V>)y[i]);
          target[i] = placement.reduced(y[i]);
        }
        if (any(margin < 0)) throw Refusal(Refusal::Reason::kBadValue);
        placement.refine(reinterpret_cast<const T*>(y), reinterpret_cast<T*>(target), n * lanes);
        if (job.rotated) rotate_pairs(target, n, T(0.5));
        Decoder<n, T>()(target, residual, residual + n);
        if (job.rotated) rotate_pairs(residual, n, T(1));

        for (int i = 0; i < n; i++)
          y[i] = round_to_integer<T>(placement.unscaled(y[i]) - residual[i]) * placement.scale;
        lanes_to_rows<n>(y, points);
      }
    }
  });
}

}  // namespace barneswall::BW_ISA
