// The cosets of R^k BW_n in BW_n, numbered, and how each splits into pairs of cosets of the halves.
//
// (u, u + R v) lies in R^k BW_n just when u and v both lie in R^k BW_(n/2), so a coset's number is u's in
// the low bits and v's in the high bits. In Z^2 the number is the first k digits in base R.
#pragma once

#include <cstdint>
#include <vector>

namespace barneswall {

struct CosetTable {
  struct Branch {
    uint8_t left, right;  // Cosets of R^(k+1) BW_(n/2).
  };

  CosetTable(int n, int k);

  std::vector<int> representatives;  // n coordinates for each of the 2^(kn/2) cosets.
  std::vector<Branch> branches;      // 2^(n/4) for each coset, which is their union. None when n is 2.
};

template <int n, int k>
const CosetTable& coset_table() {
  static_assert((k + 1) * n / 4 <= 8, "the halves' cosets must be numbered by a byte");
  // Never destroyed, since a daemon thread may still be decoding while the process exits.
  static const CosetTable* const table = new CosetTable(n, k);
  return *table;
}

}  // namespace barneswall
