// What the decoders and the emulator's encoders share.
#pragma once

#include <chrono>
#include <numeric>

#include "common/bytes.hpp"
#include "drivers/teledyne/ensemble.hpp"

namespace reckon::teledyne {

inline constexpr std::uint8_t kPd0Sync = 0x7F;
inline constexpr std::uint8_t kPd4Sync = 0x7D;
inline constexpr std::size_t kPd4Bytes = 47;
inline constexpr std::size_t kPd5Bytes = 88;

inline constexpr std::uint16_t kFixedLeaderId = 0x0000;
inline constexpr std::uint16_t kVariableLeaderId = 0x0080;
inline constexpr std::uint16_t kBottomTrackId = 0x0600;
inline constexpr std::uint16_t kHighResolutionId = 0x5803;
inline constexpr std::uint16_t kRangeId = 0x5804;
inline constexpr std::uint16_t kNavigationId = 0x2013;

inline constexpr std::int16_t kNoVelocity = -32768;
inline constexpr TimeNs kClockTickNs = 10'000'000;
inline constexpr TimeNs kDayNs = 86'400'000'000'000;

inline std::uint16_t byte_sum(Bytes bytes) {
  return static_cast<std::uint16_t>(std::accumulate(bytes.begin(), bytes.end(), 0U));
}

/// Four velocities in mm/s.
inline Quad velocities_at(Bytes bytes, std::size_t offset) {
  Quad velocity_m_s = kNoQuad;
  for (std::size_t k = 0; k < 4; ++k) {
    const auto raw = load<std::int16_t>(bytes, offset + 2 * k);
    if (raw != kNoVelocity) velocity_m_s[k] = 1e-3 * raw;
  }
  return velocity_m_s;
}

/// Pitch, roll and heading in hundredths of a degree, as roll, pitch and heading.
inline Triple attitude_at(Bytes bytes, std::size_t tilts_offset, std::size_t heading_offset) {
  constexpr double kStepRad = 0.01 * kDegreeRad;
  return {kStepRad * load<std::int16_t>(bytes, tilts_offset + 2),
          kStepRad * load<std::int16_t>(bytes, tilts_offset),
          kStepRad * load<std::uint16_t>(bytes, heading_offset)};
}

/// From hour, minute, second and hundredths.
inline std::optional<TimeNs> time_of_day_ns(Bytes time) {
  if (time[0] > 23 || time[1] > 59 || time[2] > 59 || time[3] > 99) return std::nullopt;
  return (((time[0] * 60 + time[1]) * 60 + time[2]) * 100 + time[3]) * kClockTickNs;
}

/// From a year of two digits, month, day, and the time of day.
inline std::optional<TimeNs> date_and_time_ns(Bytes date) {
  const std::chrono::year_month_day day{std::chrono::year(date[0] + (date[0] < 80 ? 2000 : 1900)),
                                        std::chrono::month(date[1]), std::chrono::day(date[2])};
  const auto time_ns = time_of_day_ns(date.subspan(3));
  if (date[0] > 99 || !day.ok() || !time_ns) return std::nullopt;
  return std::chrono::sys_days(day).time_since_epoch().count() * kDayNs + *time_ns;
}

}  // namespace reckon::teledyne
