// A vector of plain values that grows without initialising them.
#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "simd/vector.hpp"

namespace barneswall::BW_ISA {

template <class Item>
class Growing {
 public:
  BW_INLINE Item* extend(size_t count) {
    if (size_ + count > capacity_) [[unlikely]]
      reserve(size_ + count);
    return items_.get() + std::exchange(size_, size_ + count);
  }
  BW_INLINE void push(Item item) { *extend(1) = item; }
  void shrink_to(size_t size) { size_ = size; }
  size_t size() const { return size_; }
  Item* data() const { return items_.get(); }
  Item& operator[](size_t i) const { return items_[i]; }
  std::span<const Item> slice(size_t first, size_t most) const {
    return {data() + first, std::min(most, size_ - first)};
  }
  operator std::span<const Item>() const { return {items_.get(), size_}; }

 private:
  static constexpr size_t kLeastCapacity = 64;  // Most lists never grow a second time.

  [[gnu::noinline]] void reserve(size_t needed) {
    capacity_ = std::max({needed, 2 * capacity_, kLeastCapacity});
    std::unique_ptr<Item[]> larger(new Item[capacity_]);
    std::copy_n(items_.get(), size_, larger.get());
    items_ = std::move(larger);
  }

  std::unique_ptr<Item[]> items_;
  size_t size_ = 0, capacity_ = 0;
};

}  // namespace barneswall::BW_ISA
