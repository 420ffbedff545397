#include "trellis/cosets.hpp"

#include <array>

namespace barneswall {
namespace {

using Point = std::array<int, 16>;

void representative(int n, int k, int number, int* x) {
  if (n == 2) {
    x[0] = x[1] = 0;
    for (int digit = k - 1; digit >= 0; digit--) {
      const int a = x[0], b = x[1];
      x[0] = a + b + (number >> digit & 1);
      x[1] = a - b;
    }
    return;
  }
  const int h = n / 2, bits = k * h / 2;
  Point v;
  representative(h, k, number & ((1 << bits) - 1), x);
  representative(h, k, number >> bits, v.data());
  for (int i = 0; i < h; i += 2) {
    x[h + i] = x[i] + v[i] + v[i + 1];
    x[h + i + 1] = x[i + 1] + v[i] - v[i + 1];
  }
}

int coset_number(int n, int k, const int* x) {
  if (n == 2) {
    int number = 0;
    for (int digit = 0, a = x[0], b = x[1]; digit < k; digit++) {
      const int odd = (a + b) & 1, even = a - odd;
      number |= odd << digit;
      a = (even + b) / 2;
      b = (even - b) / 2;
    }
    return number;
  }
  const int h = n / 2;
  Point v;
  for (int i = 0; i < h; i += 2) {
    const int a = x[h + i] - x[i], b = x[h + i + 1] - x[i + 1];
    v[i] = (a + b) / 2;
    v[i + 1] = (a - b) / 2;
  }
  return coset_number(h, k, x) | coset_number(h, k, v.data()) << (k * h / 2);
}

}  // namespace

CosetTable::CosetTable(int n, int k) {
  const int cosets = 1 << (k * n / 2), h = n / 2;
  representatives.resize(cosets * n);
  for (int number = 0; number < cosets; number++) representative(n, k, number, &representatives[number * n]);
  if (n == 2) return;

  // Every (u, u + R v), with u modulo R^(k+1) BW_h and v modulo R^k BW_h, is one branch of one coset.
  const int per_coset = 1 << (h / 2);
  branches.resize(cosets * per_coset);
  std::vector<int> filled(cosets);
  for (int left = 0; left < 1 << ((k + 1) * h / 2); left++) {
    for (int step = 0; step < 1 << (k * h / 2); step++) {
      Point x;
      representative(n, k, step << (k * h / 2), x.data());  // (0, R v)
      representative(h, k + 1, left, x.data());
      for (int i = 0; i < h; i++) x[h + i] += x[i];
      const int number = coset_number(n, k, x.data());
      branches[number * per_coset + filled[number]++] = {uint8_t(left), uint8_t(coset_number(h, k + 1, &x[h]))};
    }
  }
}

}  // namespace barneswall
