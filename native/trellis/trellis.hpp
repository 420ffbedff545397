// The closest point for n <= 32, by dynamic programming over the squaring construction (Forney's trellis),
// one target per lane. It takes the same time for every target.
#pragma once

#include <array>

#include "paper/bounded.hpp"
#include "runtime/rows.hpp"
#include "trellis/cosets.hpp"

namespace barneswall::BW_ISA {

// The squared distance from y to each coset of R^k BW_n in BW_n.
template <int n, int k, class V>
void coset_distances(const V* y, V* __restrict distances, V* scratch) {
  using T = Element<V>;
  constexpr int cosets = 1 << (k * n / 2);
  if constexpr (n == 2) {
    // Multiplied by R^-k, the cosets are shifts of Z^2. R^-2 halves, and R^-1 is R halved.
    static const auto shifts = [] {
      const std::vector<int>& points = coset_table<2, k>().representatives;
      std::array<T, 2 * cosets> rotated;  // With no destructor to run at exit.
      std::copy(points.begin(), points.end(), rotated.begin());
      for (int power = 0; power < k; power++) rotate_pairs(rotated.data(), rotated.size(), T(0.5));
      return rotated;
    }();
    constexpr T shrink = T(1) / (1 << (k + 1) / 2);
    const V a = (k % 2 ? y[0] + y[1] : y[0]) * shrink, b = (k % 2 ? y[0] - y[1] : y[1]) * shrink;
    for (int coset = 0; coset < cosets; coset++) {
      V shifted[2] = {a - shifts[2 * coset], b - shifts[2 * coset + 1]}, residual[2];
      distances[coset] = nearest_in_z2(shifted, residual) * T(1 << k);
    }
  } else {
    constexpr int h = n / 2, half_cosets = 1 << ((k + 1) * h / 2), per_coset = 1 << (h / 2);
    Temporary<V, half_cosets> left(scratch), right(scratch);
    coset_distances<h, k + 1>(y, left.data(), scratch);
    coset_distances<h, k + 1>(y + h, right.data(), scratch);
    const CosetTable::Branch* branch = coset_table<n, k>().branches.data();
    for (int coset = 0; coset < cosets; coset++, branch += per_coset) {
      V least = left[branch[0].left] + right[branch[0].right];
      BW_UNROLL
      for (int i = 1; i < per_coset; i++) least = min(least, left[branch[i].left] + right[branch[i].right]);
      distances[coset] = least;
    }
  }
}

// Both halves of a point lie in one coset of R BW_h. Finds the best coset, then each half's point in it.
template <int n, class V>
V closest(const V* y, V* __restrict residual, V* scratch) {
  if constexpr (n <= 4) {
    return bounded<n>(y, residual, splat<V>(1), scratch);
  } else {
    using T = Element<V>;
    constexpr int h = n / 2, cosets = 1 << (h / 2);
    Temporary<V, cosets> left(scratch), right(scratch);
    coset_distances<h, 1>(y, left.data(), scratch);
    coset_distances<h, 1>(y + h, right.data(), scratch);

    V least = left[0] + right[0], best{}, number{};
    for (int coset = 1; coset < cosets; coset++) {
      const V distance = left[coset] + right[coset];
      number += 1;
      best = distance < least ? number : best;
      least = min(distance, least);
    }

    V shift[h], rotated[h], part[h];
    const int* representatives = coset_table<h, 1>().representatives.data();
    const int* chosen[kLanes<T>];
    for (int lane = 0; lane < kLanes<T>; lane++) chosen[lane] = representatives + int(best[lane]) * h;
    for (int i = 0; i < h; i++)
      shift[i] = [&]<int... lane>(std::integer_sequence<int, lane...>) {
        return __builtin_convertvector((Vec<int, 4 * kLanes<T>>{chosen[lane][i]...}), V);
      }(std::make_integer_sequence<int, kLanes<T>>{});

    for (int start = 0; start < n; start += h) {
      for (int i = 0; i < h; i += 2) {
        const V a = y[start + i] - shift[i], b = y[start + i + 1] - shift[i + 1];
        rotated[i] = (a + b) * T(0.5);
        rotated[i + 1] = (a - b) * T(0.5);
      }
      closest<h>(rotated, part, scratch);
      for (int i = 0; i < h; i += 2) {
        residual[start + i] = part[i] + part[i + 1];
        residual[start + i + 1] = part[i] - part[i + 1];
      }
    }
    return least;
  }
}

template <int n, class T>
struct Trellis {
  // BW32's two tables of cosets at each of three levels. Smaller lattices fit on the stack.
  static constexpr int kScratch = n < 32 ? 0 : 2 * (256 + 256 + 64);
  Vec<T> operator()(const Vec<T>* y, Vec<T>* residual, Vec<T>* scratch) const {
    return closest<n>(y, residual, scratch);
  }
};

}  // namespace barneswall::BW_ISA
