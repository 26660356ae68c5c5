#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/operator_command.hpp"

/// What a vehicle tells the surface. World axes are north, east, down; times are on the vehicle's clock.
namespace reckon::telemetry {

struct LatLon {
  double latitude_deg = 0;
  double longitude_deg = 0;
};

/// One run of a vehicle's service. After a restart the track and the map begin again from index 0.
struct Hello {
  std::string vehicle;
  /// Differs for each run.
  std::uint64_t run = 0;
  bool accepts_commands = false;
};

struct PoseReport {
  TimeNs time_ns = 0;
  /// A msg::Validity of pose.fbs; 0 is valid.
  std::uint8_t validity = 1;
  bool heading_is_true = false;
  std::array<double, 3> position_m{};
  std::array<float, 3> rpy_rad{};
  std::array<float, 3> velocity_world_m_s{};
  std::array<float, 3> sigma_m{};
  float north_east_correlation = 0;
  float heading_sigma_rad = 0;
  std::uint32_t jump_count = 0;
  /// Over the seabed, from a DVL that has bottom lock.
  std::optional<float> altitude_m;
  std::optional<LatLon> geodetic;
};

/// A message of the topic `health`, verified: msg::GetHealth(encoded.data()) reads it. A sensor's
/// `switched_off` and the recorder's state `stopped` show what commands have done.
struct HealthReport {
  std::vector<std::uint8_t> encoded;
};

/// The corrected pose as it was known at the time. It crosses the link to the nearest centimetre.
struct TrackPoint {
  TimeNs time_ns = 0;
  std::array<double, 3> position_m{};
  /// The larger of north's and east's.
  float sigma_m = 0;
  std::optional<float> altitude_m;
  bool valid = false;
};

/// Runs come in order, each point once. `first` skips ahead only over points that the vehicle no longer
/// holds.
struct TrackRun {
  std::uint64_t first = 0;
  std::vector<TrackPoint> points;
  /// How many the vehicle has made, so that the rest are still to come.
  std::uint64_t total = 0;
};

/// More points of the seabed and of landmarks, numbered as the track's are.
struct MapRun {
  std::uint64_t first = 0;
  std::vector<std::array<float, 3>> points_m;
  std::uint64_t total = 0;
};

struct Thumbnail {
  TimeNs time_ns = 0;
  std::string camera;
  std::uint16_t width = 0;
  std::uint16_t height = 0;
  /// Empty for a camera that gives tracks and no images.
  std::vector<std::uint8_t> jpeg;
  /// The tracked features, in the thumbnail's pixels.
  std::vector<std::array<float, 2>> features_px;
};

using reckon::CommandKind;

struct Command {
  CommandKind kind = CommandKind::zero_depth;
  /// For sensor_off and sensor_on.
  std::string sensor;
  /// For set_position.
  double north_m = 0;
  double east_m = 0;
  /// For give_fix.
  LatLon place;
  /// For both of those.
  double sigma_m = 1;
};

/// unanswered: the client has given up, and the command may or may not have been applied.
enum class Outcome : std::uint8_t { applied, refused, unanswered };

/// Each command ends in exactly one.
struct Acknowledgement {
  /// As Client::send() returned it.
  std::uint64_t id = 0;
  Outcome outcome = Outcome::refused;
  /// Why not, in plain words.
  std::string reason;
};

}  // namespace reckon::telemetry
