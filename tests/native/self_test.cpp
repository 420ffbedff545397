// Runs every kernel without Python, for the sanitizers and for other architectures. It checks what can be
// checked alone, and prints a digest of all the answers, which must be the same everywhere.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <utility>

#include "channel/channel.hpp"
#include "runtime/kernels.hpp"

using namespace barneswall;

namespace {

constexpr SearchLimits kLimits{1 << 20, UINT64_MAX};

int checks = 0;
uint64_t digest;

void require(bool holds, const char* what, int n) {
  checks++;
  if (holds) return;
  std::fprintf(stderr, "failed at n = %d: %s\n", n, what);
  std::exit(1);
}

template <class T>
void absorb(const std::vector<T>& values) {
  for (T value : values) digest = (digest ^ uint64_t(int64_t(value))) * 0x100000001B3;
}

// By the squaring construction.
bool in_lattice(std::vector<double> x, bool rotated) {
  for (size_t i = 0; rotated && i < x.size(); i += 2) {
    const double a = x[i], b = x[i + 1];
    x[i] = (a + b) / 2;
    x[i + 1] = (a - b) / 2;
  }
  const size_t h = x.size() / 2;
  if (h == 1) return x[0] == std::rint(x[0]) && x[1] == std::rint(x[1]);
  for (size_t i = 0; i < h; i++) x[h + i] -= x[i];
  return in_lattice({x.begin(), x.begin() + h}, false) && in_lattice({x.begin() + h, x.end()}, true);
}

std::vector<int16_t> quadratic_signs(int m) {
  const int n = 1 << m;
  std::vector<uint64_t> forms(kFramesPerGroup * m);
  draw_words({1, 0, kFramesPerGroup, size_t(m)}, forms.data());
  std::vector<int16_t> signs(kFramesPerGroup * n);
  for (int frame = 0; frame < kFramesPerGroup; frame++)
    for (int i = 0; i < n; i++)
      for (int bit = 0; bit < m; bit++)
        if (i >> bit & 1) signs[frame * n + i] ^= int16_t(-(std::popcount(forms[frame * m + bit] & i) & 1));
  return signs;
}

template <class T>
void test_dimension(const Kernels& kernels, int m, bool rotated) {
  const size_t n = size_t{1} << m, rows = m <= 6 ? 37 : 4;
  const double least = rotated ? n : n / 2.0;
  std::vector<double> sent(rows * n), noisy(rows * n);
  std::vector<uint64_t> words(rows * n);
  draw_points({2, 0, rows, n}, rotated, 1, sent.data());
  draw_words({3, 0, rows, n}, words.data());
  add_noise({4, 0, rows, n}, 1e-3, sent.data(), noisy.data());
  require(std::abs(noisy[0] - sent[0]) < 1e-2 && noisy[0] != sent[0], "noise has the size asked for", n);

  // Row 0 is within the packing radius, row 1 is full of ties, and the rest are well outside it.
  std::vector<T> y(rows * n), x(rows * n);
  for (size_t i = 0; i < rows * n; i++) {
    const double noise = (double(words[i] >> 40) / (1 << 23) - 1) * (i < n ? 0.35 : rotated ? 1.1 : 0.8);
    y[i] = T(i / n == 1 ? sent[i] / 2 : sent[i] + noise);
  }
  const auto run = [&](size_t threads, size_t count, const std::function<void(const Job&)>& kernel) {
    Team team([=] { return threads; }, [] {});
    kernel(Job{m, rotated, 1, 1e6, sizeof(T) == 4, y.data(), x.data(), count, team});
  };
  const auto test_decoder = [&](const std::function<void(const Job&)>& kernel) {
    run(3, rows, kernel);
    const std::vector<T> shared = x;
    run(1, rows, kernel);
    require(x == shared, "threads do not change the answer", n);
    require(std::equal(sent.begin(), sent.begin() + n, x.begin()), "a small error is corrected", n);
    for (size_t row = 0; row < rows; row++)
      require(in_lattice({x.begin() + row * n, x.begin() + (row + 1) * n}, rotated), "a lattice point", n);
    absorb(x);

    const T kept = std::exchange(y.back(), T(NAN));
    bool refused = false;
    try {
      run(3, rows, kernel);
    } catch (const Refusal& refusal) {
      refused = refusal.reason == Refusal::Reason::kBadValue;
    }
    require(refused, "NaN is refused", n);
    y.back() = kept;
  };

  test_decoder(kernels.bounded);
  if (m <= 5) test_decoder(kernels.trellis);
  std::vector<std::vector<ListTier>> settings{{}};
  if (m <= 8) settings.push_back({{0.375, 6}});
  if (m <= 4) settings.push_back({{0.7, 9}, {0.7 * 2 / 3, 3}, {0.7 * 4 / 9, 3}});
  for (const auto& tiers : settings) {
    test_decoder([&](const Job& job) { kernels.list(job, tiers, kLimits); });
    run(1, 1, [&](const Job& job) { absorb(kernels.candidates(job, tiers, kLimits)); });
  }
  if (m >= 4 && m <= 10) {
    const std::vector<int16_t> signs = quadratic_signs(m);
    const EnsembleSettings ensemble{5, 203, signs.data(), std::vector(80, 0.2)};
    test_decoder([&](const Job& job) { kernels.ensemble(job, ensemble); });
    if (m == 6 || m == 7)
      test_decoder([&](const Job& job) {
        Team team([] { return 1; }, [] {});
        kernels.ensemble(Job{m, rotated, 1, 1e6, job.is_float32, job.y, job.x, job.count, team}, ensemble);
        kernels.improve(job, kLimits);
      });
  }
  if (m > 7) return;
  for (size_t i = 0; i < n; i++) y[i] = rotated ? T(1 - i % 2) : T(0.5);
  run(1, 1, [&](const Job& job) {
    const std::vector<double> ball = kernels.ball(job, least / 2, 2 * n, kLimits);
    require(ball.size() == 2 * n * n, "the 2n points of Lemma 1", n);
    absorb(ball);
  });
}

// A row that never stops, and is slow enough for every thread to join in.
void test_shared_row(const Kernels& kernels) {
  constexpr int m = 8, n = 1 << m;
  const std::vector<int16_t> signs = quadratic_signs(m);
  const EnsembleSettings ensemble{5, 20'000, signs.data(), std::vector(80, 0.2)};
  for (const size_t rows : {1, 3}) {
    std::vector<double> zero(rows * n), y(rows * n), alone(rows * n), shared(rows * n);
    add_noise({6, 0, rows, n}, 9, zero.data(), y.data());
    for (const size_t threads : {1, 4}) {
      bool was_shared = false;
      Team team(
          [&] {
            was_shared = true;
            return threads;
          },
          [] {});
      kernels.ensemble(Job{m, false, 1, 1e6, false, y.data(), threads == 1 ? alone.data() : shared.data(), rows, team},
                       ensemble);
      require(was_shared, "a hard row asks for helpers", n);
    }
    require(alone == shared, "sharing a row does not change its answer", n);
  }
}

}  // namespace

int main() {
  uint64_t first_digest = 0;
  for (const auto& [name, kernels] : usable_instruction_sets()) {
    digest = 0;
    for (int m = 1; m <= 12; m++) {
      test_dimension<double>(*kernels, m, m % 3 == 0);
      test_dimension<float>(*kernels, m, m % 3 == 1);
    }
    test_shared_row(*kernels);
    if (first_digest == 0) first_digest = digest;
    require(digest == first_digest, "every instruction set gives the same answers", 0);
    std::fprintf(stderr, "%s: %d checks so far\n", name.c_str(), checks);
  }
  std::printf("%016llx\n", static_cast<unsigned long long>(first_digest));
}
