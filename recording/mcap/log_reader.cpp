#include "recording/mcap/log_reader.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "common/number_text.hpp"
#include "common/sample_table.hpp"
#include "ipc/topics.hpp"
#include "recording/mcap/log_layout.hpp"
#include "schemas/command_generated.h"
#include "schemas/frame_generated.h"
#include "schemas/health_generated.h"
#include "schemas/measurement_generated.h"
#include "schemas/ping_generated.h"
#include "schemas/pose_generated.h"
#include "schemas/raw_generated.h"
#include "schemas/smoothed_generated.h"
#include "schemas/tracks_generated.h"

namespace reckon::mcap {
namespace {

constexpr std::size_t kMaxNameBytes = 512;
constexpr std::size_t kMaxEffectiveBytes = 4 << 20;

template <class Table>
const Table& verified(Bytes message, const char* identifier) {
  flatbuffers::Verifier verifier(message.data(), message.size());
  if (message.size() < 2 * sizeof(flatbuffers::uoffset_t) || !verifier.VerifyBuffer<Table>(identifier)) {
    throw Damage("a message does not fit its schema");
  }
  return *flatbuffers::GetRoot<Table>(message.data());
}

template <class Element>
Bytes bytes_in(const flatbuffers::Vector<Element>* vector) {
  return vector != nullptr ? Bytes(vector->Data(), vector->size() * sizeof(Element)) : Bytes();
}

LoggedMeasurement parse_measurement(std::string_view sensor, SensorType type, Bytes message) {
  const auto& table = verified<msg::Measurement>(message, msg::MeasurementIdentifier());
  const Bytes values = bytes_in(table.values());
  std::size_t columns = column_names(type).size();
  if (values.size() < columns * sizeof(double)) throw Damage("a measurement has too few values");
  columns = std::min(columns + optional_column_names(type).size(), values.size() / sizeof(double));
  SampleRow row{};
  for (std::size_t k = 0; k < columns; ++k) row.at(k) = load<double>(values, k * sizeof(double));
  return {sensor, table.sequence(), table.timestamp_ns(), from_row(type, row)};
}

LoggedFrame parse_frame(std::string_view sensor, Bytes message) {
  const auto& table = verified<msg::Frame>(message, msg::FrameIdentifier());
  LoggedFrame frame{sensor,
                    table.timestamp_ns(),
                    {},
                    {static_cast<PixelFormat>(table.encoding()), static_cast<int>(table.width()),
                     static_cast<int>(table.height()), bytes_in(table.data())}};
  if (table.encoding() == msg::Encoding::jpeg) {
    frame.extension = "jpg";
  } else if (table.encoding() == msg::Encoding::file) {
    frame.extension = text_of(bytes_in<char>(table.extension()));
    const auto is_plain = [](char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'); };
    if (frame.extension.empty() || !std::ranges::all_of(frame.extension, is_plain)) {
      throw Damage("an image has the extension " + in_quotes(frame.extension));
    }
  } else if (!frame.pixels.are_whole_rows()) {
    throw Damage("a frame's pixels do not match its size and encoding");
  }
  return frame;
}

LoggedTracks parse_tracks(std::string_view sensor, Bytes message) {
  const auto& table = verified<msg::Tracks>(message, msg::TracksIdentifier());
  const Bytes ids = bytes_in(table.ids());
  const Bytes pixels = bytes_in(table.pixels());
  if (pixels.size() != 2 * ids.size()) throw Damage("tracks must have two coordinates for each id");
  LoggedTracks tracks{sensor, table.timestamp_ns()};
  for (std::size_t at = 0; at < ids.size(); at += sizeof(std::uint64_t)) {
    tracks.points.push_back({load<std::uint64_t>(ids, at), load<double>(pixels, 2 * at),
                             load<double>(pixels, 2 * at + sizeof(double))});
  }
  return tracks;
}

EchoLine parse_echoes(const msg::Echoes& table) {
  const Bytes samples = bytes_in(table.samples());
  if (samples.size() > 2 * kMaxEchoSamples) throw Damage("a ping has too many samples");
  EchoLine line{table.range_m(), {}, table.scale()};
  for (std::size_t at = 0; at < samples.size(); at += 2)
    line.samples.push_back(load<std::uint16_t>(samples, at));
  return line;
}

LoggedPing parse_ping(std::string_view sensor, Bytes message) {
  const auto& table = verified<msg::SidescanPing>(message, msg::SidescanPingIdentifier());
  return {sensor,
          table.timestamp_ns(),
          {parse_echoes(*table.port()), parse_echoes(*table.starboard()), table.altitude_m()}};
}

template <class Table>
LoggedPose parse_pose(Bytes message, const char* identifier) {
  const auto& table = verified<Table>(message, identifier);
  if (table.corrected() == nullptr) throw Damage("a pose has no position");
  const msg::Vector3& p = table.corrected()->position_m();
  const msg::Quaternion& q = table.corrected()->orientation();
  return {table.timestamp_ns(), {p.x(), p.y(), p.z()}, {q.x(), q.y(), q.z(), q.w()}, message};
}

LoggedCommand parse_command(Bytes message) {
  const auto& table = verified<msg::Command>(message, msg::CommandIdentifier());
  const OperatorCommand command{table.timestamp_ns(),
                                static_cast<CommandKind>(table.kind()),
                                0,
                                {table.north_or_latitude(), table.east_or_longitude()},
                                table.sigma_m()};
  if (!command.fault().empty()) throw Damage(fmt::format("a command is wrong: {}", command.fault()));
  return {text_of(bytes_in<char>(table.sensor())), command};
}

bool stays_within_folder(std::string_view name) {
  const std::filesystem::path path(name);
  return name.size() <= kMaxNameBytes && name.find('\0') == std::string_view::npos && path.is_relative() &&
         path.has_filename() &&
         std::ranges::none_of(path, [](const auto& part) { return part.native().starts_with('.'); });
}

}  // namespace

ImageFile LoggedFrame::file() const {
  if (extension.empty()) return {"png", png_of(pixels)};
  return {std::string(extension), {pixels.data.begin(), pixels.data.end()}};
}

ImageFile LoggedFrame::quick_file() const {
  if (!extension.empty()) return file();
  return {pixels.format == PixelFormat::grey8 ? "pgm" : "ppm", pnm_of(pixels)};
}

LogReader::LogReader(std::istream& in, const std::string& name, WarningHandler warn,
                     std::size_t max_record_bytes)
    : file_(in, name, std::move(warn), max_record_bytes) {}

std::optional<LogEntry> LogReader::next() {
  try {
    while (const auto record = file_.next()) {
      if (auto entry = std::visit([this](const auto& one) { return take(one); }, *record)) return entry;
    }
  } catch (const Damage& damage) {
    throw InputError(file_.located(damage.what()));
  }
  return std::nullopt;
}

std::optional<LogEntry> LogReader::take(const Channel& channel) {
  const std::string_view topic = channel.topic;
  if (topic.size() > kMaxNameBytes) return std::nullopt;
  if (topic.starts_with(kSensorPrefix)) {
    const auto named = channel.metadata.find("sensor_type");
    const auto type = named == channel.metadata.end() ? std::nullopt : sensor_type_named(named->second);
    if (type) sources_[channel.id] = {Kind::sensor, std::string(topic.substr(kSensorPrefix.size())), *type};
  } else if (topic.starts_with(kFramePrefix)) {
    sources_[channel.id] = {Kind::frames, std::string(topic.substr(kFramePrefix.size()))};
  } else if (topic.starts_with(kTracksPrefix)) {
    sources_[channel.id] = {Kind::tracks, std::string(topic.substr(kTracksPrefix.size()))};
  } else if (topic.starts_with(kPingPrefix)) {
    sources_[channel.id] = {Kind::pings, std::string(topic.substr(kPingPrefix.size()))};
  } else if (topic.starts_with(kSightingPrefix)) {
    sources_[channel.id] = {Kind::sensor, std::string(topic.substr(kSightingPrefix.size())),
                            SensorType::landmarks};
  } else if (topic.starts_with(kRawPrefix)) {
    sources_[channel.id] = {Kind::raw, std::string(topic.substr(kRawPrefix.size()))};
  } else if (topic == kPoseTopic || topic == kHealthTopic) {
    sources_[channel.id] = {topic == kPoseTopic ? Kind::pose : Kind::health};
  } else if (topic == kSmoothedTopic) {
    sources_[channel.id] = {Kind::smoothed};
  } else if (topic == kCommandTopic) {
    sources_[channel.id] = {Kind::commands};
  }
  return std::nullopt;
}

std::optional<LogEntry> LogReader::take(const Message& message) {
  const auto found = sources_.find(message.channel);
  if (found == sources_.end()) return std::nullopt;
  const Source& source = found->second;
  aligned_.assign(message.data.begin(), message.data.end());
  switch (source.kind) {
    case Kind::sensor:
      return parse_measurement(source.name, source.type, aligned_);
    case Kind::frames:
      return parse_frame(source.name, aligned_);
    case Kind::tracks:
      return parse_tracks(source.name, aligned_);
    case Kind::pings:
      return parse_ping(source.name, aligned_);
    case Kind::raw: {
      const auto& raw = verified<msg::Raw>(aligned_, msg::RawIdentifier());
      return LoggedBytes{source.name, raw.to_device(), bytes_in(raw.data())};
    }
    case Kind::pose:
      return parse_pose<msg::Pose>(aligned_, msg::PoseIdentifier());
    case Kind::smoothed:
      return LoggedSmoothed{parse_pose<msg::Smoothed>(aligned_, msg::SmoothedIdentifier())};
    case Kind::commands:
      return parse_command(aligned_);
    case Kind::health:
      break;
  }
  verified<msg::Health>(aligned_, msg::HealthIdentifier());
  return LoggedHealth{aligned_};
}

std::optional<LogEntry> LogReader::take(const Attachment& attachment) {
  if (attachment.name == kEffectiveFile) {
    if (attachment.data.size() > kMaxEffectiveBytes) throw Damage("its configuration is larger than 4 MiB");
    info_.effective = text_of(attachment.data);
  }
  if (!attachment.name.starts_with(kSideFilePrefix)) return std::nullopt;
  const std::string_view name = attachment.name.substr(kSideFilePrefix.size());
  if (!stays_within_folder(name)) throw Damage("an attachment has the name " + in_quotes(attachment.name));
  return SideFile{name, attachment.data};
}

std::optional<LogEntry> LogReader::take(const Metadata& metadata) {
  TextMap entries = metadata.entries;
  if (metadata.name == kEndMetadata)
    return LoggedEnd{static_cast<std::uint64_t>(parse_integer(entries["measurements"]).value_or(0))};
  if (metadata.name != kLogMetadata) return std::nullopt;
  if (parse_integer(entries["version"]).value_or(kLogVersion) > kLogVersion) {
    throw Damage(
        fmt::format("this file is from a newer Reckon; this one reads up to version {}", kLogVersion));
  }
  info_.live = entries["source"] == "run";
  info_.run = entries["start_unix_ns"] + " " + entries["start_monotonic_ns"];
  return std::nullopt;
}

}  // namespace reckon::mcap
