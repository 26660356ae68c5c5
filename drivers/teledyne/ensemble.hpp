#pragma once

#include <numbers>
#include <optional>

#include "common/measurement.hpp"

namespace reckon::teledyne {

inline constexpr double kDegreeRad = std::numbers::pi / 180;

enum class Format : std::uint8_t { pd0, pd4, pd5, pd6 };
/// In the order of their codes in the command EX.
enum class Coordinates : std::uint8_t { beam, instrument, ship, earth };

/// One value for each beam, or three components and the error velocity. NaN where there is none.
using Quad = std::array<double, 4>;
inline constexpr Quad kNoQuad = {NAN, NAN, NAN, NAN};

/// How the transducer is built and mounted. Only PD0 tells.
struct Head {
  double beam_angle_rad = 30 * kDegreeRad;
  bool concave = false;
  bool looks_up = false;
  /// EA: how far beam 3 is turned to starboard of the ship's bow.
  double alignment_rad = 0;
};

/// What one ping reports, whatever the format: in SI units, but still on the unit's own axes.
struct Ensemble {
  Format format = Format::pd0;
  Coordinates coordinates = Coordinates::instrument;
  /// Pitch and roll have been applied to ship or earth coordinates.
  bool levelled = false;
  Head head;
  /// Of the instrument over the bottom.
  Quad velocity_m_s = kNoQuad;
  /// Along the instrument's axis.
  Quad range_m = kNoQuad;
  /// The unit's own figure, where it gives one.
  double altitude_m = NAN;
  /// Roll, pitch and heading.
  std::optional<Triple> attitude_rad;
  double sound_speed_m_s = NAN;
  double depth_m = NAN;
  double pressure_pa = NAN;
  /// The ping's start on the unit's clock: since 1970, or in PD4 and PD5 since midnight.
  std::optional<TimeNs> clock_ns;
  /// From the echo to the first byte.
  std::optional<TimeNs> age_ns;
  bool failed_self_test = false;
  bool leaks = false;
};

}  // namespace reckon::teledyne
