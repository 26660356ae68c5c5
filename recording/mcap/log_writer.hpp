#pragma once

#include <flatbuffers/flatbuffers.h>

#include "common/frame.hpp"
#include "common/measurement_stream.hpp"
#include "common/operator_command.hpp"
#include "recording/mcap/writer.hpp"

namespace reckon::mcap {

/// What each file of a recording begins with.
struct LogHeading {
  /// From the service, and not converted. Only then are there channels for the published topics.
  bool live = false;
  /// The rig and the settings, as YAML.
  std::string effective;
  TextMap metadata;
  /// In the order of their ids.
  std::vector<std::pair<std::string, SensorType>> sensors;
  std::vector<std::string> devices;
};

/// Reckon's channels in an MCAP file. `logged_ns` is when the host had the message.
class LogWriter {
 public:
  /// `output` must outlive it.
  LogWriter(Output& output, const LogHeading& heading);

  /// A file that belongs in the dive's folder under this name. These come before any message.
  void add_side_file(std::string_view name, Bytes data);
  void add_measurement(TimeNs logged_ns, std::uint64_t sequence, const Measurement& measurement);
  /// `data` is the frame's own, or its JPEG.
  void add_frame(TimeNs logged_ns, const Frame& frame, PixelFormat format, Bytes data);
  void add_image(const Arrival& arrival);
  void add_tracks(const Arrival& arrival);
  void add_ping(TimeNs logged_ns, const Measurement& stamp, const Ping& ping);
  void add_raw(std::size_t device, bool to_device, TimeNs time_ns, Bytes data);
  void add_command(TimeNs logged_ns, const OperatorCommand& command);
  void add_pose(TimeNs logged_ns, Bytes message);
  void add_health(TimeNs logged_ns, Bytes message);
  void add_smoothed(TimeNs logged_ns, Bytes message);
  /// Ends a run in which the filter took this many, so that a loss of the last ones shows too.
  void add_end(std::uint64_t measurements);

  Writer& file() { return file_; }

 private:
  void add(std::uint16_t channel, TimeNs logged_ns, TimeNs time_ns, Bytes message);
  void add_built(std::uint16_t channel, TimeNs logged_ns, TimeNs time_ns);

  Writer file_;
  flatbuffers::FlatBufferBuilder builder_;
  std::vector<std::uint16_t> sensor_channels_;
  std::map<SensorId, std::uint16_t> frame_channels_;
  std::map<SensorId, std::uint16_t> ping_channels_;
  /// For what the vehicle found in a side-scan's pings.
  std::map<SensorId, std::uint16_t> sighting_channels_;
  /// Few cameras have tracks, so these are made on first use.
  std::map<SensorId, std::uint16_t> track_channels_;
  std::uint16_t tracks_schema_ = 0;
  std::vector<std::string> sensor_names_;
  std::vector<std::uint16_t> raw_channels_;
  /// Made on first use.
  std::optional<std::uint16_t> command_channel_;
  std::uint16_t pose_channel_ = 0;
  std::uint16_t health_channel_ = 0;
  std::uint16_t smoothed_channel_ = 0;
};

}  // namespace reckon::mcap
