// The numbers of MIP that the driver and the emulator use.
#pragma once

#include <array>
#include <cstdint>

#include "common/time.hpp"

namespace reckon::microstrain {

inline constexpr int kFactoryBaud = 115200;
/// The likeliest first.
inline constexpr std::array kBauds = {kFactoryBaud, 921600, 460800, 230400, 19200, 9600};
inline constexpr double kStandardGravityMS2 = 9.80665;
inline constexpr TimeNs kWeekNs = 604'800'000'000'000;
inline constexpr TimeNs kTickNs = 16'000;
inline constexpr TimeNs kTickWrapNs = kTickNs << 32;

/// The set in the high byte, and the descriptor in the low one.
enum class Command : std::uint16_t {
  ping = 0x0101,
  idle = 0x0102,
  identity = 0x0103,
  resume = 0x0106,
  imu_base_rate = 0x0C06,
  imu_format = 0x0C08,
  filter_format = 0x0C0A,
  filter_base_rate = 0x0C0B,
  stream = 0x0C11,
  baud = 0x0C40,
  auto_initialise = 0x0D19,
};
constexpr Command command_of(std::uint8_t set, std::uint8_t descriptor) {
  return static_cast<Command>(set << 8 | descriptor);
}

enum class Answer : std::uint8_t { ok, unknown_command, bad_checksum, bad_parameter, failed, timed_out };

/// The selector of a setting that takes effect and is not saved.
inline constexpr std::uint8_t kApply = 1;
inline constexpr std::uint8_t kAnswerField = 0xF1;
inline constexpr std::uint8_t kIdentityField = 0x81;
/// The firmware's version, then five texts.
inline constexpr std::size_t kIdentityTextBytes = 16;
inline constexpr std::size_t kIdentityBytes = 2 + 5 * kIdentityTextBytes;

inline constexpr std::uint8_t kForceField = 0x04;
inline constexpr std::uint8_t kRateField = 0x05;
inline constexpr std::uint8_t kMagneticField = 0x06;
inline constexpr std::uint8_t kAnglesField = 0x05;

/// A device's ways to tell the time, the best first.
enum class Clock : std::uint8_t { week, since_start, tick, none };

/// One of the two streams of data.
struct Stream {
  std::uint8_t set;
  /// In the command that switches it.
  std::uint8_t number;
  Command base_rate;
  std::uint8_t base_rate_field;
  Command format;
  /// By Clock; 0 where it has none.
  std::array<std::uint8_t, 4> time_fields;
  /// Of a packet with the longest time field.
  std::size_t packet_bytes;

  [[nodiscard]] constexpr std::uint8_t time_field(Clock clock) const {
    return time_fields[static_cast<std::size_t>(clock)];
  }
};

inline constexpr std::size_t kImu = 0;
inline constexpr std::size_t kFilter = 1;
inline constexpr std::array<Stream, 2> kStreams = {
    {{0x80, 1, Command::imu_base_rate, 0x83, Command::imu_format, {0x12, 0xD5, 0x0E, 0}, 48},
     {0x82, 3, Command::filter_base_rate, 0x8A, Command::filter_format, {0x11, 0xD5, 0, 0}, 36}}};

}  // namespace reckon::microstrain
