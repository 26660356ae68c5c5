#include "ipc/telemetry/protocol.hpp"

#include <fmt/format.h>
#include <zstd.h>

#include <memory>

#include "schemas/health_generated.h"

namespace reckon::telemetry {
namespace {

/// Features cross the link in quarters of a pixel.
constexpr double kStepsPerPixel = 4;
constexpr double kStepsPerMetre = 100;

std::int64_t in_steps(double value, double steps_per_unit) {
  return std::isnan(value) ? 0 : std::llround(std::clamp(value, -1e9, 1e9) * steps_per_unit);
}

double metres_of(std::int64_t steps) {
  return static_cast<double>(steps) / kStepsPerMetre;
}

void take_version(Unpacker& in) {
  if (const auto version = in.count(0x7F); version != kProtocolVersion)
    throw OtherVersion(static_cast<int>(version));
}

TimeNs take_time(Unpacker& in, TimeNs& last_ns) {
  if (in.step(last_ns) < -kMaxTimeNs || last_ns > kMaxTimeNs) throw Malformed("a stamp is out of range");
  return last_ns;
}

void put_body(Packer& /*out*/, const Heartbeat& /*heartbeat*/) {}
void take_body(Unpacker& /*in*/, Heartbeat& /*heartbeat*/) {}

void put_body(Packer& out, const Greeting& greeting) {
  const Hello& hello = greeting.hello;
  out.bytes(bytes_of(hello.vehicle)).count(hello.run).count(hello.accepts_commands).count(greeting.session);
}
void take_body(Unpacker& in, Greeting& greeting) {
  greeting = {{in.text(), in.count(), in.count(1) == 1}, in.count()};
}

void put_body(Packer& out, const PoseReport& pose) {
  TimeNs zero_ns = 0;
  out.step(pose.time_ns, zero_ns).count(pose.validity).count(pose.heading_is_true).count(pose.jump_count);
  for (const double value : pose.position_m) out.precise(value);
  for (const auto* values : {&pose.rpy_rad, &pose.velocity_world_m_s, &pose.sigma_m}) {
    for (const float value : *values) out.single(value);
  }
  out.single(pose.north_east_correlation).single(pose.heading_sigma_rad);
  out.count(pose.altitude_m.has_value()).count(pose.geodetic.has_value());
  if (pose.altitude_m) out.single(*pose.altitude_m);
  if (pose.geodetic) out.precise(pose.geodetic->latitude_deg).precise(pose.geodetic->longitude_deg);
}
void take_body(Unpacker& in, PoseReport& pose) {
  take_time(in, pose.time_ns);
  pose.validity = static_cast<std::uint8_t>(in.count(UINT8_MAX));
  pose.heading_is_true = in.count(1) == 1;
  pose.jump_count = static_cast<std::uint32_t>(in.count(UINT32_MAX));
  for (double& value : pose.position_m) value = in.precise();
  for (auto* values : {&pose.rpy_rad, &pose.velocity_world_m_s, &pose.sigma_m}) {
    for (float& value : *values) value = in.single();
  }
  pose.north_east_correlation = in.single();
  pose.heading_sigma_rad = in.single();
  const bool has_altitude = in.count(1) == 1;
  const bool has_geodetic = in.count(1) == 1;
  if (has_altitude) pose.altitude_m = in.single();
  if (has_geodetic) pose.geodetic = LatLon{in.precise(), in.precise()};
}

void put_body(Packer& out, const PackedHealth& health) {
  out.bytes(health.bytes);
}
void take_body(Unpacker& in, PackedHealth& health) {
  const Bytes bytes = in.bytes();
  health.bytes.assign(bytes.begin(), bytes.end());
}

struct TrackSteps {
  TimeNs time_ns = 0;
  std::array<std::int64_t, 3> position{};
  std::int64_t sigma = 0;
  std::int64_t altitude = 0;
};

void put_body(Packer& out, const TrackRun& run) {
  out.count(run.first).count(run.total).count(run.points.size());
  TrackSteps last;
  for (const TrackPoint& point : run.points) {
    out.count((point.valid ? 1U : 0U) | (point.altitude_m ? 2U : 0U)).step(point.time_ns, last.time_ns);
    for (int axis = 0; axis < 3; ++axis)
      out.step(in_steps(point.position_m.at(axis), kStepsPerMetre), last.position.at(axis));
    out.step(in_steps(point.sigma_m, kStepsPerMetre), last.sigma);
    if (point.altitude_m) out.step(in_steps(*point.altitude_m, kStepsPerMetre), last.altitude);
  }
}
void take_body(Unpacker& in, TrackRun& run) {
  run.first = in.count(INT64_MAX);
  run.total = in.count();
  TrackSteps last;
  for (std::size_t left = in.length(); left > 0; --left) {
    const std::uint64_t flags = in.count(3);
    TrackPoint point{.time_ns = take_time(in, last.time_ns), .valid = (flags & 1) != 0};
    for (int axis = 0; axis < 3; ++axis)
      point.position_m.at(axis) = metres_of(in.step(last.position.at(axis)));
    point.sigma_m = static_cast<float>(metres_of(in.step(last.sigma)));
    if ((flags & 2) != 0) point.altitude_m = static_cast<float>(metres_of(in.step(last.altitude)));
    run.points.push_back(point);
  }
}

template <std::size_t Size>
void put_points(Packer& out, const std::vector<std::array<float, Size>>& points, double steps_per_unit) {
  out.count(points.size());
  std::array<std::int64_t, Size> last{};
  for (const auto& point : points) {
    for (std::size_t axis = 0; axis < Size; ++axis)
      out.step(in_steps(point[axis], steps_per_unit), last[axis]);
  }
}
template <std::size_t Size>
void take_points(Unpacker& in, std::vector<std::array<float, Size>>& points, double steps_per_unit) {
  points.resize(in.length());
  std::array<std::int64_t, Size> last{};
  for (auto& point : points) {
    for (std::size_t axis = 0; axis < Size; ++axis)
      point[axis] = static_cast<float>(static_cast<double>(in.step(last[axis])) / steps_per_unit);
  }
}

void put_body(Packer& out, const MapRun& run) {
  put_points(out.count(run.first).count(run.total), run.points_m, kStepsPerMetre);
}
void take_body(Unpacker& in, MapRun& run) {
  run.first = in.count(INT64_MAX);
  run.total = in.count();
  take_points(in, run.points_m, kStepsPerMetre);
}

void put_body(Packer& out, const ThumbnailPiece& piece) {
  out.count(piece.is_first).count(piece.is_last).bytes(piece.bytes);
}
void take_body(Unpacker& in, ThumbnailPiece& piece) {
  piece.is_first = in.count(1) == 1;
  piece.is_last = in.count(1) == 1;
  const Bytes bytes = in.bytes();
  piece.bytes.assign(bytes.begin(), bytes.end());
}

void put_body(Packer& out, const Acknowledgement& answer) {
  out.count(answer.id).count(static_cast<std::uint64_t>(answer.outcome)).bytes(bytes_of(answer.reason));
}
void take_body(Unpacker& in, Acknowledgement& answer) {
  answer = {in.count(), static_cast<Outcome>(in.count(1)), in.text()};
}

}  // namespace

OtherVersion::OtherVersion(int version)
    : Malformed(fmt::format("the other end speaks version {} of the link, and this one version {}", version,
                            kProtocolVersion)) {}

Buffer pack(const Report& report) {
  Packer out;
  out.count(kProtocolVersion).count(report.clock_ms).count(report.body.index());
  std::visit([&out](const auto& body) { put_body(out, body); }, report.body);
  return std::move(out.buffer);
}

Report unpack_report(Bytes bytes) {
  static const std::array<Report::Body, std::variant_size_v<Report::Body>> blanks = {
      Heartbeat(), Greeting(), PoseReport(),     PackedHealth(),
      TrackRun(),  MapRun(),   ThumbnailPiece(), Acknowledgement()};
  Unpacker in(bytes);
  take_version(in);
  Report report{in.count()};
  if (const std::uint64_t kind = in.count(); kind < blanks.size()) report.body = blanks.at(kind);
  std::visit([&in](auto& body) { take_body(in, body); }, report.body);
  return report;
}

Buffer pack(const Request& request) {
  Packer out;
  out.count(kProtocolVersion).count(request.run).count(request.session).count(request.received);
  out.count(request.next_track_point).count(request.next_map_point).count(request.order.has_value());
  if (const auto& order = request.order) {
    const Command& command = order->command;
    out.count(order->station).count(order->id).count(order->run).count(order->clock_ms);
    out.count(static_cast<std::uint64_t>(command.kind)).bytes(bytes_of(command.sensor));
    out.precise(command.north_m).precise(command.east_m);
    out.precise(command.place.latitude_deg).precise(command.place.longitude_deg).precise(command.sigma_m);
  }
  return std::move(out.buffer);
}

Request unpack_request(Bytes bytes) {
  Unpacker in(bytes);
  take_version(in);
  // Braces are evaluated in order.
  Request request{in.count(), in.count(), in.count(), in.count(), in.count()};
  if (in.count(1) == 0) return request;
  Order order{in.count(), in.count(), in.count(), in.count()};
  Command& command = order.command;
  command.kind = static_cast<CommandKind>(in.count(UINT8_MAX));
  command.sensor = in.text();
  for (double* value : {&command.north_m, &command.east_m, &command.place.latitude_deg,
                        &command.place.longitude_deg, &command.sigma_m})
    *value = in.precise();
  request.order = std::move(order);
  return request;
}

Buffer pack(const Thumbnail& thumbnail) {
  Packer out;
  TimeNs zero_ns = 0;
  out.step(thumbnail.time_ns, zero_ns).bytes(bytes_of(thumbnail.camera));
  out.count(thumbnail.width).count(thumbnail.height).bytes(thumbnail.jpeg);
  put_points(out, thumbnail.features_px, kStepsPerPixel);
  return std::move(out.buffer);
}

Thumbnail unpack_thumbnail(Bytes bytes) {
  Unpacker in(bytes);
  Thumbnail thumbnail;
  take_time(in, thumbnail.time_ns);
  thumbnail.camera = in.text();
  thumbnail.width = static_cast<std::uint16_t>(in.count(UINT16_MAX));
  thumbnail.height = static_cast<std::uint16_t>(in.count(UINT16_MAX));
  const Bytes jpeg = in.bytes();
  thumbnail.jpeg.assign(jpeg.begin(), jpeg.end());
  take_points(in, thumbnail.features_px, kStepsPerPixel);
  return thumbnail;
}

PackedHealth pack_health(Bytes health, Bytes last_health) {
  constexpr int kLevel = 9;
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  Buffer packed(ZSTD_compressBound(health.size()));
  const std::size_t size =
      ZSTD_compress_usingDict(context.get(), packed.data(), packed.size(), health.data(), health.size(),
                              last_health.data(), last_health.size(), kLevel);
  if (ZSTD_isError(size) != 0) throw std::runtime_error(ZSTD_getErrorName(size));
  packed.resize(size);
  return {std::move(packed)};
}

HealthReport unpack_health(const PackedHealth& packed, Bytes last_health) {
  const auto size = ZSTD_getFrameContentSize(packed.bytes.data(), packed.bytes.size());
  if (size < 2 * sizeof(flatbuffers::uoffset_t) || size > kMaxReportBytes)
    throw Malformed("health has no size");
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  Buffer health(size);
  const std::size_t made =
      ZSTD_decompress_usingDict(context.get(), health.data(), health.size(), packed.bytes.data(),
                                packed.bytes.size(), last_health.data(), last_health.size());
  flatbuffers::Verifier verifier(health.data(), health.size());
  if (made != size || !msg::VerifyHealthBuffer(verifier)) throw Malformed("health does not fit its schema");
  return {std::move(health)};
}

}  // namespace reckon::telemetry
