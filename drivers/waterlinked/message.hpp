#pragma once

#include <optional>
#include <variant>

#include "common/measurement.hpp"
#include "drivers/device_status.hpp"

namespace reckon::waterlinked {

/// A velocity report in JSON has about 1,200 bytes.
inline constexpr std::size_t kMaxLineBytes = 4096;
/// From the stamp `time_of_transmission` to the first byte.
inline constexpr TimeNs kSendingNs = 4'000'000;

struct VelocityReport {
  DvlSample sample;
  /// Both are on the unit's clock. Old firmware has neither.
  std::optional<TimeNs> validity_ns;
  std::optional<TimeNs> transmission_ns;
  bool overheats = false;
  /// A `wrx` line, which newer firmware sends beside a `wrz` for the same ping.
  bool is_old_line = false;
};

struct ConfigReply {
  double sound_speed_m_s = NAN;
  double rotation_offset_deg = 0;
  bool acoustics_on = true;
};

/// The outcome of a change of the configuration.
struct ChangeReply {
  bool success = false;
  ShortText error;
};

struct ProductReply {
  ShortText identity;
};

/// Velocity through the water. Its values are not even read.
struct WaterReport {};
struct OtherMessage {};
struct BadMessage {};

using Message = std::variant<BadMessage, OtherMessage, WaterReport, VelocityReport, ConfigReply, ChangeReply,
                             ProductReply>;

/// A report's numbers as the wire has them. NaN where one is missing.
struct RawVelocity {
  Triple velocity_m_s = {NAN, NAN, NAN};
  std::optional<bool> valid;
  double altitude_m = NAN;
  double validity_us = NAN;
  double transmission_us = NAN;
  double status = 0;
  bool is_old_line = false;
};

/// A VelocityReport, or a BadMessage if the numbers cannot be one.
[[nodiscard]] Message checked_report(const RawVelocity& raw);

}  // namespace reckon::waterlinked
