#include "station/run_reader.hpp"

#include "recording/image_decoder.hpp"
#include "recording/log_parts.hpp"
#include "schemas/pose_generated.h"

namespace reckon::station {
namespace {

std::array<float, 3> rpy_of(const std::array<double, 4>& xyzw) {
  const auto [x, y, z, w] = xyzw;
  return {static_cast<float>(std::atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))),
          static_cast<float>(std::asin(std::clamp(2 * (w * y - z * x), -1.0, 1.0))),
          static_cast<float>(std::atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)))};
}

telemetry::PoseReport report_of(const mcap::LoggedPose& logged) {
  constexpr flatbuffers::uoffset_t kSide = 9;
  const msg::Pose& pose = *msg::GetPose(logged.message.data());
  telemetry::PoseReport report{logged.time_ns, static_cast<std::uint8_t>(pose.validity()),
                               pose.heading_is_true(), logged.position_m, rpy_of(logged.orientation_xyzw)};
  if (const msg::Vector3* v = pose.velocity_world_m_s())
    report.velocity_world_m_s = {static_cast<float>(v->x()), static_cast<float>(v->y()),
                                 static_cast<float>(v->z())};
  if (const auto* covariance = pose.covariance();
      covariance != nullptr && covariance->size() == kSide * kSide) {
    for (flatbuffers::uoffset_t axis = 0; axis < 3; ++axis)
      report.sigma_m.at(axis) = static_cast<float>(std::sqrt(covariance->Get(axis * (kSide + 1))));
    const double product = report.sigma_m[0] * report.sigma_m[1];
    if (product > 0) report.north_east_correlation = static_cast<float>(covariance->Get(1) / product);
  }
  if (const msg::LatLon* place = pose.geodetic())
    report.geodetic = {place->latitude_deg(), place->longitude_deg()};
  return report;
}

/// Makes JPEGs of the first camera's frames, however they were recorded.
class FirstCamera {
 public:
  std::optional<telemetry::Thumbnail> picture_of(const mcap::LoggedFrame& frame) {
    // The cameras of a stereo pair take turns to come first.
    if (name_.empty() || frame.sensor < name_) name_ = frame.sensor;
    if (frame.sensor != name_) return std::nullopt;
    mcap::Pixels pixels = frame.pixels;
    const bool is_jpeg = frame.extension == "jpg";
    if (!is_jpeg && !frame.extension.empty()) {
      if (!decoder_.decode(pixels.data, decoded_).empty()) return std::nullopt;
      pixels = {decoded_.format, decoded_.width, decoded_.height, {decoded_.buffer.data(), decoded_.size}};
    }
    const Bytes jpeg = is_jpeg ? pixels.data : encoder_.encode(pixels);
    return telemetry::Thumbnail{frame.time_ns,
                                name_,
                                static_cast<std::uint16_t>(pixels.width),
                                static_cast<std::uint16_t>(pixels.height),
                                {jpeg.begin(), jpeg.end()}};
  }

 private:
  std::string name_;
  ImageDecoder decoder_;
  Frame decoded_;
  mcap::JpegEncoder encoder_{80};
};

}  // namespace

bool read_run(const std::vector<std::filesystem::path>& parts, RecordedVehicle& vehicle,
              const StopQuery& is_to_stop, const WarningHandler& warn) {
  constexpr double kAltitudeLastsS = 2;
  LogParts log(parts, warn);
  FirstCamera camera;
  float altitude_m = NAN;
  double altitude_time_s = -HUGE_VAL;
  for (std::uint64_t count = 0; const auto entry = log.next(); ++count) {
    if (count % 4096 == 0 && is_to_stop({})) return false;
    if (const auto* pose = std::get_if<mcap::LoggedPose>(&*entry)) {
      telemetry::PoseReport report = report_of(*pose);
      if (to_seconds(pose->time_ns) < altitude_time_s + kAltitudeLastsS) report.altitude_m = altitude_m;
      vehicle.add_pose(report);
    } else if (const auto* health = std::get_if<mcap::LoggedHealth>(&*entry)) {
      vehicle.add_health({health->message.begin(), health->message.end()});
    } else if (const auto* frame = std::get_if<mcap::LoggedFrame>(&*entry)) {
      if (!vehicle.wants_picture(frame->time_ns)) continue;
      if (const auto picture = camera.picture_of(*frame)) vehicle.add_picture(*picture);
    } else if (const auto* measurement = std::get_if<mcap::LoggedMeasurement>(&*entry)) {
      const auto* dvl = std::get_if<DvlSample>(&measurement->sample);
      if (dvl == nullptr || !dvl->valid || std::isnan(dvl->altitude_m)) continue;
      altitude_m = static_cast<float>(dvl->altitude_m);
      altitude_time_s = to_seconds(measurement->time_ns);
    }
  }
  return true;
}

}  // namespace reckon::station
