#pragma once

#include <filesystem>

#include "common/measurement.hpp"
#include "recording/xtf/reader.hpp"

namespace reckon {

/// What has to be known of a whole XTF file before its first ping can become measurements.
struct XtfSurvey {
  /// The nth channel to port with the nth to starboard.
  struct Sonar {
    std::optional<std::size_t> port;
    std::optional<std::size_t> starboard;
    /// Against the custom, the file has them from the sensor outward.
    bool port_runs_outward = false;
    std::uint64_t pings = 0;
  };

  /// The packet's echoes for one sonar; nothing if it has none.
  [[nodiscard]] static std::optional<Ping> ping_of(const xtf::SonarPacket& packet, const Sonar& sonar);
  /// Those of attitude, speed, depth and position that it has, in the order of their types.
  [[nodiscard]] std::vector<Sample> samples_of(const xtf::Navigation& navigation) const;

  /// Only those that have pings.
  std::vector<Sonar> sonars;
  std::vector<SensorType> navigation_types;
  /// Where positions are in metres, the first one.
  std::optional<std::array<double, 2>> grid_origin_m;
};

/// Reads the whole file, and tells of all that is amiss in it.
[[nodiscard]] XtfSurvey survey_xtf(const std::filesystem::path& file, const WarningHandler& warn);

}  // namespace reckon
