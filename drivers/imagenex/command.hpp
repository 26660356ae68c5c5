#pragma once

#include <optional>

#include "common/bytes.hpp"

namespace reckon::imagenex {

inline constexpr std::size_t kCommandBytes = 27;
using CommandBytes = std::array<std::uint8_t, kCommandBytes>;

/// The request for one ping, in the wire's units. It cannot ask for a recalibration.
struct Command {
  std::uint8_t range_code = 60;
  /// Turns the direction of stepping round, each time that it is sent.
  bool reverse = false;
  bool profile_at_pulse_start = false;
  std::uint8_t gain_db = 20;
  /// In 0.01 dB/m.
  std::uint8_t absorption = 170;
  /// In steps of 3°; the centre from −180°.
  std::uint8_t sector_centre = 60;
  std::uint8_t sector_width = 120;
  /// In steps of 0.3°.
  std::uint8_t step = 3;
  std::uint8_t pulse_length = 10;
  std::uint8_t min_range_cm = 5;
  bool profile_only = false;
  /// In steps of 5 kHz, with 100 for 2250 kHz.
  std::uint8_t frequency = 100;
};

[[nodiscard]] CommandBytes encode(const Command& command);
[[nodiscard]] std::optional<Command> decode_command(const CommandBytes& bytes);
/// The full scale; nothing for a code that the 831L lacks.
[[nodiscard]] std::optional<double> range_of_code_m(int code);

}  // namespace reckon::imagenex
