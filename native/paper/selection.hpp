// Builds one list of Algorithm 5 from its candidates: drops the copies, then keeps the nearest.
#pragma once

#include <numeric>

#include "paper/point_lists.hpp"

namespace barneswall::BW_ISA {

// Cuts the last list, which starts at `begin`, down to its `keep` nearest entries, in no particular order.
template <class T>
class Truncation {
 public:
  template <int n>
  BW_INLINE Range operator()(Lists<n, T>& lists, size_t begin, size_t keep) {
    if (lists.size() - begin > keep) {
      move_to_front({lists.point(begin), &lists.distances[begin], n}, lists.size() - begin, keep);
      lists.shrink_to(begin + keep);
    }
    return {begin, lists.size()};
  }

 private:
  [[gnu::noinline]] void move_to_front(Order<T> list, size_t count, size_t keep) {
    entries_.resize(count);
    std::iota(entries_.begin(), entries_.end(), 0);
    std::nth_element(entries_.begin(), entries_.begin() + keep - 1, entries_.end(), list);
    kept_.assign(count, false);
    for (size_t i = 0; i < keep; i++) kept_[entries_[i]] = true;
    for (size_t hole = 0, from = keep; hole < keep; hole++) {
      if (kept_[hole]) continue;
      while (!kept_[from]) from++;
      std::copy_n(list.coordinates + from * list.n, list.n, list.coordinates + hole * list.n);
      list.distances[hole] = list.distances[from++];
    }
  }

  std::vector<size_t> entries_;
  std::vector<char> kept_;
};

template <int n, class T>
class Selection {
 public:
  // Starts a list at the end of `lists`, for at most `candidates` offers.
  void start(Lists<n, T>& lists, size_t candidates) {
    lists_ = &lists;
    begin_ = lists.size();
    lists.grow(candidates);
    const size_t slots = kSlotsPerCandidate * candidates;
    if (table_.size() < slots) table_.assign(std::bit_ceil(slots), 0);
    first_serial_ += count_;
    count_ = 0;
  }

  // Where to write the next candidate.
  T* next() const { return lists_->point(begin_ + count_); }

  BW_INLINE void offer(T distance) {
    const T* point = next();
    const size_t mask = table_.size() - 1;
    size_t slot = hash(point) & mask;
    for (; table_[slot] >= first_serial_; slot = (slot + 1) & mask)
      if (same(point, lists_->point(begin_ + (table_[slot] - first_serial_)))) return;
    table_[slot] = first_serial_ + count_;
    lists_->distances[begin_ + count_++] = distance;
  }

  Range finish(size_t keep) {
    lists_->shrink_to(begin_ + count_);
    return truncate_(*lists_, begin_, keep);
  }

 private:
  using Part = Vec<T, std::min<int>(kVectorBytes, n * sizeof(T))>;
  static constexpr int kPart = sizeof(Part) / sizeof(T);
  static constexpr size_t kSlotsPerCandidate = 4;  // So that a probe seldom meets another point.

  // Coordinates are small integers, so all their information is in their top bits.
  BW_INLINE static size_t hash(const T* point) {
    using Words = Vec<uint64_t, sizeof(Part)>;
    Words mixed{};
    for (int i = 0; i < n; i += kPart) mixed = (mixed << 7 | mixed >> 57) + (Words)load<Part>(point + i);
    uint64_t sum = 0;
    for (size_t lane = 0; lane < sizeof mixed / 8; lane++) sum = std::rotl(sum, 17) + mixed[lane];
    return (sum ^ sum >> 32) * 0x9E3779B97F4A7C15 >> 36;
  }

  BW_INLINE static bool same(const T* a, const T* b) {
    using Words = Vec<uint64_t, sizeof(Part)>;
    Words difference{};
    for (int i = 0; i < n; i += kPart) difference |= (Words)load<Part>(a + i) ^ (Words)load<Part>(b + i);
    return !any(difference);
  }

  Lists<n, T>* lists_ = nullptr;
  size_t begin_ = 0, count_ = 0;
  // A hash table of serial numbers. Those of earlier lists count as empty, so it never needs clearing.
  std::vector<uint64_t> table_;
  uint64_t first_serial_ = 1;
  Truncation<T> truncate_;
};

}  // namespace barneswall::BW_ISA
