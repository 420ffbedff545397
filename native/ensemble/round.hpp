// A round: one target in kRoundLanes frames at once, with the best of several at each weak step.
//
// A frame permutes, changes signs, and applies the Hadamard transform. Where a lane chooses among several, they
// share a stem, which leaves out two bits of the transform. Each twig permutes again and applies those two.
// That is enough to give level 0 a fresh chance, at a fraction of the cost of a whole frame.
#pragma once

#include "ensemble/multistage.hpp"

namespace barneswall::BW_ISA {

template <int m>
class Round {
 public:
  static constexpr int n = 1 << m, lanes = kLanes<int16_t>;

  Round(const EnsemblePlan& plan, Shorts* scratch) : plan_(plan), scratch_(scratch) {}

  // Searches from `start`, and judges what it finds by the distance to start + rest, if there is a `rest`. Both are
  // in units of 2^-kInputBit<m>. Replaces `find` with the closest point, and says so, if that is closer.
  bool improve(const int16_t* start, const int16_t* rest, const Rung& rung, SplitMix random, Find<m>& find) {
    const uint64_t before = find.distance;
    const int first_frame = random() % 2 * kRoundLanes;
    draw_order<m>(random, stem_order_);
    const uint64_t twig_seed = random();
    const bool has_twigs = rung.frames > 1;
    for (int part = 0; part < kRoundLanes; part += lanes) {
      const int16_t* signs = plan_.lane_signs.data() + first_frame + part;
      Shorts twigs{};
      if (has_twigs) {
        enter_frames<kStemBits>(start, signs, stem_);
        twigs = best_twigs(twig_seed, rung.frames);
        take_twigs(twig_seed, twigs, rung.frames);
      } else {
        enter_frames<kHadamardBits<m>>(start, signs, y_);
      }

      SplitMix same_for_each_part = random;
      const Effort effort{rung, same_for_each_part};
      multistage<m>(y_, scratch_, &effort);
      if (rest) {  // A climb has no twigs.
        enter_frames<kHadamardBits<m>>(rest, signs, stem_);
        for (int i = 0; i < n; i++) y_[i] += stem_[i];
      }

      uint64_t distances[lanes];
      squared_norms<n>(y_, distances);
      const int lane = int(std::min_element(distances, distances + lanes) - distances);
      if (distances[lane] < find.distance) {
        find.distance = distances[lane];
        if (has_twigs) draw_twig(twig_seed, twigs[lane]);
        read_residual(lane, signs, has_twigs, find.residual);
      }
    }
    return find.distance < before;
  }

 private:
  static constexpr int kTwigBits = 2, kStemBits = kHadamardBits<m> - kTwigBits;

  template <int bits>
  [[gnu::noinline]] void enter_frames(const int16_t* target, const int16_t* signs, Shorts* __restrict out) {
    hadamard<n, bits>(out, [&](int i) {
      return negate_where(load<Shorts>(signs + i * kOpeningFrames), splat<Shorts>(target[stem_order_[i]]));
    });
  }

  void draw_twig(uint64_t seed, int number) {
    SplitMix random(seed, number);
    draw_order<m>(random, twig_order_);
  }

  // Values `first` to `first + count` of the twig that was drawn last.
  template <int count>
  BW_INLINE void twig_values(int first, Shorts (&values)[count]) const {
    BW_UNROLL
    for (int i = 0; i < count; i++) values[i] = stem_[twig_order_[first + i]];
    butterflies<kTwigBits>(values);
  }

  template <class Use>
  BW_INLINE void for_each_twig_value(Use use) const {
    for (int first = 0; first < n; first += 4) {
      Shorts values[4];
      twig_values(first, values);
      BW_UNROLL
      for (int i = 0; i < 4; i++) use(first + i, values[i]);
    }
  }

  // For each lane, the twig in which RM(1, m) fits best.
  [[gnu::noinline]] Shorts best_twigs(uint64_t seed, int count) {
    Shorts highest = splat<Shorts>(-1), best{};
    for (int twig = 0; twig < count; twig++) {
      draw_twig(seed, twig);
      const Shorts peak = first_order_peak();
      best = peak > highest ? splat<Shorts>(int16_t(twig)) : best;
      highest = max(highest, peak);
    }
    return best;
  }

  // The largest magnitude in the spectrum of the twig's reliabilities. The transform's first stages are done
  // as the values are made, and its last ones are never stored.
  BW_INLINE Shorts first_order_peak() {
    constexpr int low_bits = 3, high_bits = std::min(3, m - low_bits), stride = n >> high_bits;
    Shorts* spectrum = scratch_;
    for (int first = 0; first < n; first += 1 << low_bits) {
      Shorts values[1 << low_bits];
      twig_values(first, values);
      BW_UNROLL
      for (Shorts& value : values) value = reliability_of<m, 0>(value);
      butterflies<low_bits>(values);
      BW_UNROLL
      for (int i = 0; i < 1 << low_bits; i++) spectrum[first + i] = values[i];
    }
    if constexpr (low_bits + high_bits < m)
      hadamard<n, m - high_bits, low_bits>(spectrum, [&](int i) { return spectrum[i]; });
    Shorts peak{};
    for (int first = 0; first < stride; first++) {
      constexpr int half = 1 << (high_bits - 1);
      Shorts values[2 * half];
      BW_UNROLL
      for (int i = 0; i < 2 * half; i++) values[i] = spectrum[first + i * stride];
      butterflies<high_bits - 1>(values);
      BW_UNROLL
      for (int i = 0; i < half; i++) peak = max(peak, abs(values[i]) + abs(values[half + i]));
    }
    return peak;
  }

  [[gnu::noinline]] void take_twigs(uint64_t seed, Shorts twigs, int count) {
    bool is_first = true;
    for (int twig = 0; twig < count; twig++) {
      const Shorts chosen = twigs == int16_t(twig);
      if (is_zero(chosen)) continue;
      draw_twig(seed, twig);
      if (std::exchange(is_first, false))
        for_each_twig_value([&](int i, Shorts value) { y_[i] = value; });
      else
        for_each_twig_value([&](int i, Shorts value) { y_[i] = chosen ? value : y_[i]; });
    }
  }

  // Takes one lane back out of its frame, exactly.
  [[gnu::noinline]] void read_residual(int lane, const int16_t* signs, bool has_twig, int16_t* residual) {
    int32_t* values = row_;
    if (has_twig) {
      for (int first = 0; first < n; first += 4) {
        int32_t four[4];
        for (int i = 0; i < 4; i++) four[i] = y_[first + i][lane];
        butterflies<kTwigBits>(four);
        for (int i = 0; i < 4; i++) values[twig_order_[first + i]] = four[i];
      }
      hadamard_of_row<n, kStemBits>(values);
    } else {
      for (int i = 0; i < n; i++) values[i] = y_[i][lane];
      hadamard_of_row<n, kHadamardBits<m>>(values);
    }
    for (int i = 0; i < n; i++)
      residual[stem_order_[i]] = int16_t((signs[i * kOpeningFrames + lane] | 1) * (values[i] >> kGrowthBits<m>));
  }

  const EnsemblePlan& plan_;
  Shorts* scratch_;
  Shorts stem_[n], y_[n];
  alignas(kVectorBytes) int32_t row_[n];
  uint16_t stem_order_[n], twig_order_[n];
};

}  // namespace barneswall::BW_ISA
