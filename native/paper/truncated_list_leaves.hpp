// The bottom of Algorithm 5's recursion, where most of its calls are.
#pragma once

#include <cmath>

#include "paper/selection.hpp"
#include "runtime/rows.hpp"
#include "simd/transpose.hpp"

namespace barneswall::BW_ISA {

// The list at n = 2: the points of Z^2 within sqrt(delta), but at least the nearest. For delta below 1 they
// are all corners of the unit square around y.
template <class T>
void list_in_z2(Targets<T> targets, ListTier tier, Lists<2, T>& lists, Truncation<T>& truncate) {
  lists.reset(targets.size());
  for (size_t t = 0; t < targets.size(); t++) {
    const auto [y, bound] = targets[t];
    T corner[2][2];
    for (int i = 0; i < 2; i++) {
      corner[i][0] = round_to_integer<T>(y[i]);
      corner[i][1] = corner[i][0] + std::copysign(T(1), y[i] - corner[i][0]);
    }
    const size_t begin = lists.size();
    size_t end = begin;
    lists.grow(4);
    BW_UNROLL
    for (int k = 0; k < 4; k++) {
      T* point = lists.point(end);
      point[0] = corner[0][k / 2];
      point[1] = corner[1][k % 2];
      const T distance = squared_distance<2>(y, point);
      lists.distances[end] = distance;
      end += distance <= (k == 0 ? bound : std::min(bound, T(tier.delta)));
    }
    lists.shrink_to(end);
    lists.ranges[t] = truncate(lists, begin, tier.keep);
  }
}

// The list at n = 4 when the inner calls are Algorithm 2, one target per lane. Then delta is at most 3/8,
// a list of Z^2 has one or two points, and the four subroutines make at most six candidates.
template <class T>
class ListsInBw4 {
 public:
  static constexpr size_t lanes = kLanes<T>;
  static constexpr int kCandidates = 6;

  static void decode(Targets<T> targets, std::span<const size_t> chosen, ListTier tier, Lists<4, T>& lists) {
    const T* rows[lanes];
    V y[4], bound{};
    for (size_t lane = 0; lane < lanes; lane++) {
      const Target<T>& target = targets[chosen[std::min(lane, chosen.size() - 1)]];
      rows[lane] = target.y;
      bound[lane] = target.bound;
    }
    rows_to_lanes<4>(rows, y);

    Candidate found[kCandidates];
    for (int side = 0; side < 2; side++) {
      const V* other = y + 2 * (1 - side);
      const auto [u, next_u] = leaf(y[2 * side], y[2 * side + 1], T(tier.delta));
      const auto [v, next_v] = second_stage(other, u, T(tier.delta));
      found[3 * side] = join(side, u, v, bound);
      found[3 * side + 1] = join(side, u, next_v, bound);
      found[3 * side + 2] = join(side, next_u, second_stage(other, next_u, T(tier.delta)).first, bound);
    }
    for (int left = 0; left < 3; left++)
      for (int right = 3; right < kCandidates; right++)
        found[right].kept &= ~(found[left].kept & (found[left].key == found[right].key));
    if (tier.keep < kCandidates) keep_nearest(found, tier.keep);
    append(found, chosen, lists);
  }

 private:
  using V = Vec<T>;

  struct Pair {
    V a, b, distance;
    Mask<V> listed;
  };

  struct Candidate {
    V x[4], distance, key;  // Keys order nearby points lexicographically.
    Mask<V> kept;
  };

  // The nearest point of Z^2 and the next.
  BW_INLINE static std::pair<Pair, Pair> leaf(V y0, V y1, T delta) {
    const auto at = [&](V a, V b) { return Pair{a, b, (y0 - a) * (y0 - a) + (y1 - b) * (y1 - b), ~Mask<V>{}}; };
    const V a = round_to_integer<T>(y0), b = round_to_integer<T>(y1), one = splat<V>(1);
    const auto along_first = abs(y0 - a) > abs(y1 - b);
    Pair next = at(along_first ? a + with_sign_of(y0 - a, one) : a, along_first ? b : b + with_sign_of(y1 - b, one));
    next.listed = next.distance <= delta;
    return {at(a, b), next};
  }

  BW_INLINE static std::pair<Pair, Pair> second_stage(const V* other, const Pair& u, T delta) {
    const V a = other[0] - u.a, b = other[1] - u.b;
    return leaf((a + b) * T(0.5), (a - b) * T(0.5), delta);
  }

  BW_INLINE static Candidate join(int side, const Pair& u, const Pair& v, V bound) {
    Candidate c;
    c.x[2 * side] = u.a;
    c.x[2 * side + 1] = u.b;
    c.x[2 - 2 * side] = u.a + (v.a + v.b);
    c.x[3 - 2 * side] = u.b + (v.a - v.b);
    c.distance = u.distance + 2 * v.distance;
    c.key = ((c.x[0] * 4 + c.x[1]) * 4 + c.x[2]) * 4 + c.x[3];
    c.kept = u.listed & v.listed & (c.distance <= bound);
    return c;
  }

  BW_INLINE static void keep_nearest(Candidate (&found)[kCandidates], size_t keep) {
    V rank[kCandidates] = {};
    BW_UNROLL
    for (int i = 0; i < kCandidates; i++) {
      BW_UNROLL
      for (int j = 0; j < i; j++) {
        const Candidate &p = found[i], &q = found[j];
        const auto before = (p.distance < q.distance) | ((p.distance == q.distance) & (p.key < q.key));
        rank[j] += (V)(before & p.kept & (Mask<V>)splat<V>(1));
        rank[i] += (V)(~before & q.kept & (Mask<V>)splat<V>(1));
      }
    }
    for (int i = 0; i < kCandidates; i++) found[i].kept &= rank[i] < T(keep);
  }

  BW_INLINE static void append(const Candidate (&found)[kCandidates], std::span<const size_t> chosen,
                               Lists<4, T>& lists) {
    T points[kCandidates][lanes][4];
    for (int i = 0; i < kCandidates; i++) {
      T* rows[lanes];
      for (size_t lane = 0; lane < lanes; lane++) rows[lane] = points[i][lane];
      lanes_to_rows<4>(found[i].x, rows);
    }
    size_t end = lists.size();
    lists.grow(kCandidates * lanes);
    T *coordinates = lists.point(0), *distances = lists.distances.data();
    for (size_t lane = 0; lane < chosen.size(); lane++) {
      const size_t begin = end;
      BW_UNROLL
      for (int i = 0; i < kCandidates; i++) {  // Each is written, and then kept or not, without a branch.
        std::memcpy(coordinates + 4 * end, points[i][lane], sizeof points[i][lane]);
        distances[end] = found[i].distance[lane];
        end -= found[i].kept[lane];
      }
      lists.ranges[chosen[lane]] = {begin, end};
    }
    lists.shrink_to(end);
  }
};

}  // namespace barneswall::BW_ISA
