#pragma once

#include <array>
#include <atomic>

namespace reckon {

/// The newest value, from one thread to one other. Neither ever waits: it is a triple buffer.
template <class Value>
class Latest {
 public:
  void write(const Value& value) {
    slots_[back_] = value;
    back_ = middle_.exchange(back_ | kFresh, std::memory_order_acq_rel) & ~kFresh;
  }

  const Value& read() {
    if ((middle_.load(std::memory_order_relaxed) & kFresh) != 0) {
      front_ = middle_.exchange(front_, std::memory_order_acq_rel) & ~kFresh;
    }
    return slots_[front_];
  }

 private:
  static constexpr unsigned kFresh = 4;

  std::array<Value, 3> slots_{};
  unsigned back_ = 0;
  std::atomic<unsigned> middle_ = 1;
  unsigned front_ = 2;
};

}  // namespace reckon
