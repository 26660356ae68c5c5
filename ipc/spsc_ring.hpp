#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

namespace reckon {

/// A wait-free queue of fixed size from one thread to one other. When it is full, the new item is dropped
/// and counted.
template <class Item>
class SpscRing {
 public:
  explicit SpscRing(std::size_t capacity) : slots_(capacity) {}
  /// For items that own storage: one of the size of `blank` is then pushed without allocating.
  SpscRing(std::size_t capacity, const Item& blank) : slots_(capacity, blank) {}

  /// The producer's.
  bool push(const Item& item) {
    const std::uint64_t pushed = pushed_.load(std::memory_order_relaxed);
    if (pushed - popped_.load(std::memory_order_acquire) == slots_.size()) {
      dropped_.fetch_add(1, std::memory_order_relaxed);
      return false;
    }
    slots_[pushed % slots_.size()] = item;
    pushed_.store(pushed + 1, std::memory_order_release);
    return true;
  }

  /// The producer's. The item that the consumer is working on counts.
  [[nodiscard]] std::size_t size() const {
    return pushed_.load(std::memory_order_relaxed) - popped_.load(std::memory_order_acquire);
  }

  /// The consumer's: the oldest item, which stays in place until pop(), or null.
  [[nodiscard]] const Item* front() const {
    const std::uint64_t popped = popped_.load(std::memory_order_relaxed);
    return popped == pushed_.load(std::memory_order_acquire) ? nullptr : &slots_[popped % slots_.size()];
  }
  /// The consumer's, after front() has given an item.
  void pop() { popped_.store(popped_.load(std::memory_order_relaxed) + 1, std::memory_order_release); }

  /// Any thread's.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_.load(std::memory_order_relaxed); }

 private:
  static_assert(std::atomic<std::uint64_t>::is_always_lock_free);
  static constexpr std::size_t kCacheLine = 64;

  alignas(kCacheLine) std::atomic<std::uint64_t> pushed_ = 0;
  std::atomic<std::uint64_t> dropped_ = 0;
  std::vector<Item> slots_;
  alignas(kCacheLine) std::atomic<std::uint64_t> popped_ = 0;
};

}  // namespace reckon
