#pragma once

#include <string>
#include <vector>

#include "common/time.hpp"

namespace reckon {

enum class FaultKind : std::uint8_t {
  none,
  unplug,   ///< the port goes, and the device comes back from power-off
  silence,  ///< the link stays open, and no byte crosses it
  garble,   ///< some of the device's bytes are changed or lost
  stall,    ///< the device's bytes are held up, and then come all at once
};

struct Fault {
  std::string device;
  FaultKind kind = FaultKind::none;
  /// From the start of the dive.
  double from_s = 0;
  double duration_s = 0;
};

/// From DEVICE:KIND:FROM_S:DURATION_S.
[[nodiscard]] Fault parse_fault(const std::string& text, const std::vector<std::string_view>& devices);

}  // namespace reckon
