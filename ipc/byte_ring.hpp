#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "common/bytes.hpp"
#include "common/time.hpp"

namespace reckon {

/// A wait-free queue of messages of any length, from one thread to one other, in a buffer of fixed size.
/// A message that does not fit is dropped whole, and counted.
class ByteRing {
 public:
  struct Label {
    TimeNs time_ns = 0;
    /// The user's own.
    std::uint32_t kind = 0;
    std::uint32_t size = 0;
  };

  explicit ByteRing(std::size_t capacity) : bytes_(capacity) {}

  /// The producer's.
  bool push(TimeNs time_ns, std::uint32_t kind, Bytes message) {
    const std::uint64_t pushed = pushed_.load(std::memory_order_relaxed);
    const std::uint64_t end = pushed + sizeof(Label) + message.size();
    if (end - popped_.load(std::memory_order_acquire) > bytes_.size()) {
      dropped_.fetch_add(1, std::memory_order_relaxed);
      return false;
    }
    copy_in(pushed,
            std::bit_cast<RawLabel>(Label{time_ns, kind, static_cast<std::uint32_t>(message.size())}));
    copy_in(pushed + sizeof(Label), message);
    pushed_.store(end, std::memory_order_release);
    return true;
  }

  /// The consumer's: moves the oldest message into `message`.
  std::optional<Label> pop(std::vector<std::uint8_t>& message) {
    const std::uint64_t popped = popped_.load(std::memory_order_relaxed);
    if (popped == pushed_.load(std::memory_order_acquire)) return std::nullopt;
    RawLabel raw{};
    copy_out(popped, raw);
    const auto label = std::bit_cast<Label>(raw);
    message.resize(label.size);
    copy_out(popped + sizeof(Label), message);
    popped_.store(popped + sizeof(Label) + label.size, std::memory_order_release);
    return label;
  }

  /// Any thread's.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_.load(std::memory_order_relaxed); }

 private:
  using RawLabel = std::array<std::uint8_t, sizeof(Label)>;

  void copy_in(std::uint64_t position, Bytes from) {
    const std::size_t start = position % bytes_.size();
    const std::size_t first = std::min(from.size(), bytes_.size() - start);
    std::copy_n(from.data(), first, bytes_.data() + start);
    std::copy_n(from.data() + first, from.size() - first, bytes_.data());
  }
  void copy_out(std::uint64_t position, std::span<std::uint8_t> to) const {
    const std::size_t start = position % bytes_.size();
    const std::size_t first = std::min(to.size(), bytes_.size() - start);
    std::copy_n(bytes_.data() + start, first, to.data());
    std::copy_n(bytes_.data(), to.size() - first, to.data() + first);
  }

  std::vector<std::uint8_t> bytes_;
  std::atomic<std::uint64_t> pushed_ = 0;
  std::atomic<std::uint64_t> dropped_ = 0;
  std::atomic<std::uint64_t> popped_ = 0;
};

}  // namespace reckon
