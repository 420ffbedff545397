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

// It never stops a row early, and tries every kind of round.
EnsemblePlan make_plan(int m, uint64_t max_frames) {
  const int n = 1 << m;
  std::vector<uint64_t> forms(kOpeningFrames * m);
  draw_words({1, 0, kOpeningFrames, size_t(m)}, forms.data());
  Signs signs(kOpeningFrames * n);
  std::vector<uint8_t> block_orders;
  for (int frame = 0; frame < kOpeningFrames; frame++) {
    for (int i = 0; i < n; i++)
      for (int bit = 0; bit < m; bit++)
        if (i >> bit & 1) signs[frame * n + i] ^= int16_t(-(std::popcount(forms[frame * m + bit] & i) & 1));
    for (int block = 0; block < n / kBlockValues; block++) block_orders.push_back(uint8_t(block));
  }
  const Rung plain{1, 32, 1, {}};
  Rung heavy{0, 64, 3, {}};
  for (auto& tries : heavy.tries) tries.fill(1);
  heavy.tries[3][m] = heavy.tries[2][m - 1] = heavy.tries[3][m - 1] = 2;
  return {.seed = 5,
          .max_frames = max_frames,
          .opening_frames = 11,
          .stop_below = {1},
          .signs = signs,
          .block_orders = block_orders,
          .lane_signs = frames_last(signs),
          .ladder = {plain, heavy},
          .near = plain,
          .gate = UINT64_MAX,
          .patience = 1,
          .shrink = 56,
          .confirming_shrink = 24,
          .verdicts = {{UINT64_MAX, 2, 1000}}};
}

// Points go to coordinates and back, and walkers make one move.
void test_transforms_and_walkers(const Kernels& kernels, size_t n, bool rotated) {
  constexpr size_t rows = 5;
  const Basis basis{rows, n, rotated, 1};
  std::vector<double> sent(rows * n), again(rows * n), u(rows * n), moved(rows * n);
  std::vector<int64_t> z(rows * n);
  bool holds[rows];
  draw_points({2, 0, rows, n}, rotated, 1, sent.data());
  kernels.basis->to_coordinates(basis, {0, 0, 1e6}, sent.data(), z.data(), holds);
  const std::vector<double> coordinates(z.begin(), z.end());
  require(kernels.basis->to_points(basis, coordinates.data(), again.data()) == rows && again == sent && holds[rows - 1],
          "coordinates give their points back", n);

  const std::vector<float> guides(rows * n, 1);
  std::vector<uint64_t> numbers{0, 1, 2, 3, 4}, drawn(rows, 9);
  std::vector<int8_t> points(rows * n), errors(rows * n), old_errors(rows * n);
  kernels.walkers->propose({7, 0, rows, n}, {0.5, 1e3, guides.data()}, u.data(), moved.data());
  kernels.walkers->send({2, numbers.data(), drawn.data(), rows, n, rotated, 1}, 1, moved.data(), points.data(),
                        again.data());
  require(std::equal(sent.begin(), sent.end(), points.begin()), "walkers send the channel's points", n);
  kernels.walkers->judge(rows, n, 1, again.data(), points.data(), errors.data(), holds);
  const Walkers walkers{rows, n, n, u.data(), drawn.data(), old_errors.data()},
      offers{rows, n, n, moved.data(), numbers.data(), errors.data()};
  require(kernels.walkers->adopt(walkers, offers, holds, false) == rows && u == moved, "walkers that fail move", n);
  absorb(u);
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
    const EnsemblePlan ensemble = make_plan(m, 400);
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
  const EnsemblePlan ensemble = make_plan(m, 8000);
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
      test_transforms_and_walkers(*kernels, size_t{1} << m, m % 2);
    }
    test_shared_row(*kernels);
    if (first_digest == 0) first_digest = digest;
    require(digest == first_digest, "every instruction set gives the same answers", 0);
    std::fprintf(stderr, "%s: %d checks so far\n", name.c_str(), checks);
  }
  std::printf("%016llx\n", static_cast<unsigned long long>(first_digest));
}
