#pragma once

#include <algorithm>
#include <optional>

#include "common/operator_command.hpp"

namespace reckon {

/// Commands that wait for the measurements to pass their stamps.
class CommandQueue {
 public:
  [[nodiscard]] bool full() const { return size_ == waiting_.size(); }
  /// The stamp for a command that is given now. No two get the same.
  [[nodiscard]] TimeNs now_ns() const {
    return std::min(std::max(measured_ns_, commanded_ns_ + 1), kMaxTimeNs);
  }

  /// It must not be full.
  void push(const OperatorCommand& command) {
    waiting_.at(size_++) = command;
    commanded_ns_ = std::max(commanded_ns_, command.time_ns);
  }

  /// The next command that goes before a measurement with this stamp.
  std::optional<OperatorCommand> pop_before(TimeNs time_ns) {
    measured_ns_ = std::max(measured_ns_, time_ns);
    if (size_ == 0 || waiting_[0].time_ns >= time_ns) return std::nullopt;
    std::rotate(waiting_.begin(), waiting_.begin() + 1, waiting_.end());
    --size_;
    return waiting_.back();
  }

 private:
  std::array<OperatorCommand, 16> waiting_;
  std::size_t size_ = 0;
  TimeNs measured_ns_ = kNever;
  TimeNs commanded_ns_ = kNever;
};

}  // namespace reckon
