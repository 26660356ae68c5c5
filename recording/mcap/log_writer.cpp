#include "recording/mcap/log_writer.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "ipc/topics.hpp"
#include "recording/mcap/log_layout.hpp"
#include "schemas/command_bfbs_generated.h"
#include "schemas/command_generated.h"
#include "schemas/frame_bfbs_generated.h"
#include "schemas/frame_generated.h"
#include "schemas/health_bfbs_generated.h"
#include "schemas/measurement_bfbs_generated.h"
#include "schemas/measurement_generated.h"
#include "schemas/ping_bfbs_generated.h"
#include "schemas/ping_generated.h"
#include "schemas/pose_bfbs_generated.h"
#include "schemas/pose_generated.h"
#include "schemas/raw_bfbs_generated.h"
#include "schemas/raw_generated.h"
#include "schemas/smoothed_bfbs_generated.h"
#include "schemas/smoothed_generated.h"
#include "schemas/tracks_bfbs_generated.h"
#include "schemas/tracks_generated.h"

namespace reckon::mcap {
namespace {

constexpr std::string_view kFlatBuffer = "flatbuffer";

static_assert(static_cast<int>(msg::Encoding::jpeg) == static_cast<int>(PixelFormat::jpeg));
static_assert(static_cast<std::size_t>(msg::CommandKind::MAX) + 1 == kCommandNames.size());

template <class BinarySchema>
std::uint16_t embed_schema(Writer& file, const std::string& root_type) {
  return file.add_schema("reckon.msg." + root_type, kFlatBuffer,
                         {BinarySchema::data(), BinarySchema::size()});
}

TextMap channel_metadata(SensorType type) {
  TextMap about = {{"sensor_type", std::string(name_of(type))},
                   {"columns", fmt::format("{}", fmt::join(column_names(type), ","))}};
  if (const auto& more = optional_column_names(type); !more.empty())
    about["optional_columns"] = fmt::format("{}", fmt::join(more, ","));
  return about;
}

}  // namespace

LogWriter::LogWriter(Output& output, const LogHeading& heading)
    : file_(output, heading.live ? kRecorderLibrary : kConverterLibrary) {
  TextMap metadata = heading.metadata;
  metadata["version"] = std::to_string(kLogVersion);
  metadata["source"] = heading.live ? "run" : "convert";
  file_.add_metadata(kLogMetadata, metadata);
  file_.add_attachment(kEffectiveFile, "application/yaml", bytes_of(heading.effective));

  const auto add_channel = [this](std::uint16_t schema, std::string_view prefix, std::string_view name,
                                  const TextMap& about = {}) {
    return file_.add_channel(schema, fmt::format("{}{}", prefix, name), kFlatBuffer, about);
  };
  const auto measurement = embed_schema<msg::MeasurementBinarySchema>(file_, "Measurement");
  const auto frame = embed_schema<msg::FrameBinarySchema>(file_, "Frame");
  std::uint16_t ping = 0;
  for (const auto& [name, type] : heading.sensors) {
    const auto id = static_cast<SensorId>(sensor_channels_.size());
    sensor_names_.push_back(name);
    sensor_channels_.push_back(add_channel(measurement, kSensorPrefix, name, channel_metadata(type)));
    if (type == SensorType::camera) frame_channels_[id] = add_channel(frame, kFramePrefix, name);
    if (type != SensorType::sidescan) continue;
    if (ping_channels_.empty()) ping = embed_schema<msg::SidescanPingBinarySchema>(file_, "SidescanPing");
    ping_channels_[id] = add_channel(ping, kPingPrefix, name);
    if (heading.live)
      sighting_channels_[id] =
          add_channel(measurement, kSightingPrefix, name, channel_metadata(SensorType::landmarks));
  }
  if (!heading.live) return;
  const auto raw = embed_schema<msg::RawBinarySchema>(file_, "Raw");
  for (const std::string& name : heading.devices) raw_channels_.push_back(add_channel(raw, kRawPrefix, name));
  pose_channel_ = add_channel(embed_schema<msg::PoseBinarySchema>(file_, "Pose"), "", kPoseTopic);
  health_channel_ = add_channel(embed_schema<msg::HealthBinarySchema>(file_, "Health"), "", kHealthTopic);
  smoothed_channel_ =
      add_channel(embed_schema<msg::SmoothedBinarySchema>(file_, "Smoothed"), "", kSmoothedTopic);
}

void LogWriter::add_side_file(std::string_view name, Bytes data) {
  file_.add_attachment(fmt::format("{}{}", kSideFilePrefix, name), "application/octet-stream", data);
}

void LogWriter::add_measurement(TimeNs logged_ns, std::uint64_t sequence, const Measurement& measurement) {
  const SampleRow row = to_row(measurement.sample);
  const auto values = builder_.CreateVector(row.data(), column_count(measurement.sample));
  msg::FinishMeasurementBuffer(builder_,
                               msg::CreateMeasurement(builder_, measurement.time_ns, sequence, values));
  const bool is_found =
      measurement.type() == SensorType::landmarks && sighting_channels_.contains(measurement.sensor);
  add_built(is_found ? sighting_channels_[measurement.sensor] : sensor_channels_.at(measurement.sensor),
            logged_ns, measurement.time_ns);
}

void LogWriter::add_frame(TimeNs logged_ns, const Frame& frame, PixelFormat format, Bytes data) {
  const auto pixels = builder_.CreateVector(data.data(), data.size());
  msg::FinishFrameBuffer(builder_,
                         msg::CreateFrame(builder_, frame.time_ns, frame.number, frame.width, frame.height,
                                          static_cast<msg::Encoding>(format), 0, pixels));
  add_built(frame_channels_.at(frame.sensor), logged_ns, frame.time_ns);
}

void LogWriter::add_image(const Arrival& arrival) {
  const Measurement& measurement = arrival.measurement;
  msg::FinishFrameBuffer(builder_,
                         msg::CreateFrameDirect(builder_, measurement.time_ns, 0, 0, 0, msg::Encoding::file,
                                                arrival.image->extension.c_str(), &arrival.image->bytes));
  add_built(frame_channels_.at(measurement.sensor), arrival.arrival_ns, measurement.time_ns);
}

void LogWriter::add_tracks(const Arrival& arrival) {
  const Measurement& measurement = arrival.measurement;
  if (track_channels_.empty()) tracks_schema_ = embed_schema<msg::TracksBinarySchema>(file_, "Tracks");
  if (!track_channels_.contains(measurement.sensor)) {
    const std::string topic = fmt::format("{}{}", kTracksPrefix, sensor_names_.at(measurement.sensor));
    track_channels_[measurement.sensor] = file_.add_channel(tracks_schema_, topic, kFlatBuffer, {});
  }
  std::vector<std::uint64_t> ids;
  std::vector<double> pixels;
  for (const TrackedPixel& point : *arrival.tracks) {
    ids.push_back(point.id);
    pixels.push_back(point.u_px);
    pixels.push_back(point.v_px);
  }
  msg::FinishTracksBuffer(builder_, msg::CreateTracksDirect(builder_, measurement.time_ns, &ids, &pixels));
  add_built(track_channels_[measurement.sensor], arrival.arrival_ns, measurement.time_ns);
}

void LogWriter::add_ping(TimeNs logged_ns, const Measurement& stamp, const Ping& ping) {
  const auto add_side = [this](const EchoLine& line) {
    return msg::CreateEchoesDirect(builder_, line.range_m, &line.samples, line.scale);
  };
  const auto port = add_side(ping.port);
  const auto starboard = add_side(ping.starboard);
  msg::FinishSidescanPingBuffer(
      builder_, msg::CreateSidescanPing(builder_, stamp.time_ns, port, starboard, ping.altitude_m));
  add_built(ping_channels_.at(stamp.sensor), logged_ns, stamp.time_ns);
}

void LogWriter::add_raw(std::size_t device, bool to_device, TimeNs time_ns, Bytes data) {
  const auto bytes = builder_.CreateVector(data.data(), data.size());
  msg::FinishRawBuffer(builder_, msg::CreateRaw(builder_, time_ns, to_device, bytes));
  add_built(raw_channels_.at(device), time_ns, time_ns);
}

void LogWriter::add_command(TimeNs logged_ns, const OperatorCommand& command) {
  if (!command_channel_) {
    command_channel_ = file_.add_channel(embed_schema<msg::CommandBinarySchema>(file_, "Command"),
                                         std::string(kCommandTopic), kFlatBuffer, {});
  }
  const char* sensor = command.switches_sensor() ? sensor_names_.at(command.sensor).c_str() : nullptr;
  msg::FinishCommandBuffer(
      builder_,
      msg::CreateCommandDirect(builder_, command.time_ns, static_cast<msg::CommandKind>(command.kind), sensor,
                               command.place[0], command.place[1], command.sigma_m));
  add_built(*command_channel_, logged_ns, command.time_ns);
}

void LogWriter::add_pose(TimeNs logged_ns, Bytes message) {
  add(pose_channel_, logged_ns, msg::GetPose(message.data())->timestamp_ns(), message);
}

void LogWriter::add_health(TimeNs logged_ns, Bytes message) {
  add(health_channel_, logged_ns, logged_ns, message);
}

void LogWriter::add_smoothed(TimeNs logged_ns, Bytes message) {
  add(smoothed_channel_, logged_ns, msg::GetSmoothed(message.data())->timestamp_ns(), message);
}

void LogWriter::add_end(std::uint64_t measurements) {
  // Or else it would come before the messages of the open chunk.
  file_.sync();
  file_.add_metadata(kEndMetadata, {{"measurements", std::to_string(measurements)}});
}

void LogWriter::add(std::uint16_t channel, TimeNs logged_ns, TimeNs time_ns, Bytes message) {
  // MCAP's own times have no sign. The stamp within the message is the one that counts.
  file_.add_message(channel, std::max<TimeNs>(logged_ns, 0), std::max<TimeNs>(time_ns, 0), message);
}

void LogWriter::add_built(std::uint16_t channel, TimeNs logged_ns, TimeNs time_ns) {
  add(channel, logged_ns, time_ns, {builder_.GetBufferPointer(), builder_.GetSize()});
  builder_.Clear();
}

}  // namespace reckon::mcap
