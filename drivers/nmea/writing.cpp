#include "drivers/nmea/writing.hpp"

#include <fmt/core.h>

namespace reckon::nmea {
namespace {

/// In whole numbers, so that rounding carries into the degrees.
std::string angle_fields(double angle_deg, int degree_digits, std::string_view sides) {
  constexpr long long kPerMinute = 10'000'000;
  const long long parts = std::llround(std::abs(angle_deg) * 60 * kPerMinute);
  return fmt::format("{:0{}}{:02}.{:07},{}", parts / kPerMinute / 60, degree_digits, parts / kPerMinute % 60,
                     parts % kPerMinute, sides[angle_deg < 0 ? 1 : 0]);
}

}  // namespace

std::string time_field(TimeNs time_ns) {
  const TimeNs ms = (time_ns % kDayNs + kDayNs) % kDayNs / 1'000'000;
  return fmt::format("{:02}{:02}{:02}.{:03}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60, ms % 1000);
}

std::string position_fields(const Position& position) {
  return angle_fields(position.latitude_deg, 2, "NS") + "," +
         angle_fields(std::remainder(position.longitude_deg, 360), 3, "EW");
}

std::string line_of(std::string_view body) {
  return fmt::format("${}*{:02X}\r\n", body, checksum(body));
}

}  // namespace reckon::nmea
