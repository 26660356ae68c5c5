#include "drivers/imagenex/command.hpp"

namespace reckon::imagenex {
namespace {

constexpr std::uint8_t kCommandEnd = 0xFD;
constexpr std::uint8_t kReverseBit = 0x40;
constexpr std::uint8_t kPulseStartBit = 0x01;

constexpr std::array<std::pair<std::size_t, std::uint8_t Command::*>, 9> kPlainFields = {{
    {3, &Command::range_code},
    {8, &Command::gain_db},
    {10, &Command::absorption},
    {11, &Command::sector_centre},
    {12, &Command::sector_width},
    {13, &Command::step},
    {14, &Command::pulse_length},
    {15, &Command::min_range_cm},
    {25, &Command::frequency},
}};

}  // namespace

CommandBytes encode(const Command& command) {
  CommandBytes bytes = {0xFE, 0x44};
  // The head would take the final byte's value for the end, wherever it stood.
  for (const auto& [place, field] : kPlainFields)
    bytes[place] = command.*field == kCommandEnd ? kCommandEnd - 1 : command.*field;
  bytes[5] = (command.reverse ? kReverseBit : 0) | (command.profile_at_pulse_start ? kPulseStartBit : 0);
  bytes[19] = 25;  // Tens of samples.
  bytes[20] = 8;   // Bits in each.
  bytes[21] = 1;   // Read the tilt sensor, as the known working software does.
  bytes[22] = command.profile_only ? 1 : 0;
  bytes.back() = kCommandEnd;
  return bytes;
}

std::optional<Command> decode_command(const CommandBytes& bytes) {
  if (bytes[0] != 0xFE || bytes[1] != 0x44 || std::ranges::find(bytes, kCommandEnd) != bytes.end() - 1)
    return std::nullopt;
  Command command;
  for (const auto& [place, field] : kPlainFields) command.*field = bytes[place];
  command.reverse = (bytes[5] & kReverseBit) != 0;
  command.profile_at_pulse_start = (bytes[5] & kPulseStartBit) != 0;
  command.profile_only = bytes[22] != 0;
  return command;
}

std::optional<double> range_of_code_m(int code) {
  if (code == 2) return 0.125;
  if (code == 4 || code == 6 || code == 8) return (code - 2) / 8.0;
  if (code >= 10 && code <= 60 && code % 10 == 0) return code / 10.0;
  return std::nullopt;
}

}  // namespace reckon::imagenex
