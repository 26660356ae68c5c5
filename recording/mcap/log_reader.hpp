#pragma once

#include "common/measurement_stream.hpp"
#include "common/operator_command.hpp"
#include "recording/mcap/images.hpp"
#include "recording/mcap/reader.hpp"

namespace reckon::mcap {

struct LogInfo {
  bool live = false;
  /// The same in all parts of one run.
  std::string run;
  std::string effective;
};
struct SideFile {
  /// A relative path that stays within its folder.
  std::string_view name;
  Bytes data;
};
struct LoggedMeasurement {
  std::string_view sensor;
  std::uint64_t sequence = 0;
  TimeNs time_ns = 0;
  Sample sample;
};
struct LoggedFrame {
  std::string_view sensor;
  TimeNs time_ns = 0;
  /// Set if the pixels' data is a file already.
  std::string_view extension;
  Pixels pixels;

  [[nodiscard]] ImageFile file() const;
  /// The same, but it does not compress rows of pixels.
  [[nodiscard]] ImageFile quick_file() const;
};
struct LoggedTracks {
  std::string_view sensor;
  TimeNs time_ns = 0;
  std::vector<TrackedPixel> points;
};
struct LoggedPing {
  std::string_view sensor;
  TimeNs time_ns = 0;
  Ping ping;
};
struct LoggedBytes {
  std::string_view device;
  bool to_device = false;
  Bytes data;
};
struct LoggedPose {
  TimeNs time_ns = 0;
  Triple position_m{};
  std::array<double, 4> orientation_xyzw{};
  /// All of it, verified: a msg::Pose, or within LoggedSmoothed a msg::Smoothed.
  Bytes message;
};
struct LoggedSmoothed {
  LoggedPose pose;
};
struct LoggedHealth {
  Bytes message;
};
struct LoggedCommand {
  /// It stands for the command's own `sensor`.
  std::string_view sensor;
  OperatorCommand command;
};
struct LoggedEnd {
  /// How many the filter took in the whole run.
  std::uint64_t measurements = 0;
};
using LogEntry = std::variant<SideFile, LoggedMeasurement, LoggedFrame, LoggedBytes, LoggedPose, LoggedHealth,
                              LoggedEnd, LoggedTracks, LoggedPing, LoggedSmoothed, LoggedCommand>;

/// What Reckon wrote into one MCAP file, in the file's order, with each message verified. Channels that it
/// does not know are passed over.
class LogReader {
 public:
  /// `in` must outlive it.
  LogReader(std::istream& in, const std::string& name, WarningHandler warn,
            std::size_t max_record_bytes = kMaxRecordBytes);

  /// Its views are valid until the next call.
  std::optional<LogEntry> next();
  /// Whole from the first message on. `effective` stays empty in a file that was cut off before it.
  [[nodiscard]] const LogInfo& info() const { return info_; }
  [[nodiscard]] const Reader& file() const { return file_; }

 private:
  enum class Kind : std::uint8_t { sensor, frames, tracks, pings, raw, pose, smoothed, commands, health };
  struct Source {
    Kind kind;
    std::string name;
    SensorType type = SensorType::imu;
  };

  std::optional<LogEntry> take(const Channel& channel);
  std::optional<LogEntry> take(const Message& message);
  std::optional<LogEntry> take(const Attachment& attachment);
  std::optional<LogEntry> take(const Metadata& metadata);

  Reader file_;
  LogInfo info_;
  std::map<std::uint16_t, Source> sources_;
  /// FlatBuffers must be aligned, which within a chunk they are not.
  std::vector<std::uint8_t> aligned_;
};

}  // namespace reckon::mcap
