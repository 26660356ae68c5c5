// NMEA 0183: writing fields and sentences.
#pragma once

#include <string>

#include "drivers/nmea/sentences.hpp"

namespace reckon::nmea {

/// hhmmss.sss, of a time that counts from any midnight.
[[nodiscard]] std::string time_field(TimeNs time_ns);
/// The four fields of latitude and longitude.
[[nodiscard]] std::string position_fields(const Position& position);
/// With '$', checksum and line end.
[[nodiscard]] std::string line_of(std::string_view body);

}  // namespace reckon::nmea
