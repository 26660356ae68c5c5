#pragma once

#include "firmware_bridge/messages.hpp"

namespace reckon {
namespace bridge {

/// A report takes 5.5 ms on the line, and must be gone before the next.
constexpr uint32_t kMinPeriodUs = 10000;
constexpr uint32_t kMaxPeriodUs = 1000000;
constexpr uint16_t kMinWidthUs = 50;

inline bool is_possible(const Start& start) {
  return start.period_us >= kMinPeriodUs && start.period_us <= kMaxPeriodUs &&
         start.width_us >= kMinWidthUs && start.width_us <= start.period_us / 2;
}

/// A possible command in ticks of the 16-bit timer.
struct PulsePlan {
  explicit PulsePlan(const Start& start)
      : tick_us(start.period_us <= 250000 ? 4 : 16),
        period_ticks(static_cast<uint16_t>((start.period_us + tick_us / 2) / tick_us)),
        width_ticks(static_cast<uint16_t>((static_cast<uint32_t>(start.width_us) + tick_us / 2) / tick_us)) {}

  uint32_t period_us() const { return static_cast<uint32_t>(period_ticks) * tick_us; }

  uint8_t tick_us;
  uint16_t period_ticks;
  uint16_t width_ticks;
};

}  // namespace bridge
}  // namespace reckon
