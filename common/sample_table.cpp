#include "common/sample_table.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr std::array<std::string_view, std::variant_size_v<Sample>> kTypeNames = {
    "imu", "gyro", "ahrs", "dvl", "depth", "fix", "landmarks", "profiler", "camera", "sidescan"};

struct RowOf {
  SampleRow operator()(const ImuSample& s) const {
    return {s.rate_rad_s[0], s.rate_rad_s[1], s.rate_rad_s[2],
            s.force_m_s2[0], s.force_m_s2[1], s.force_m_s2[2]};
  }
  SampleRow operator()(const GyroSample& s) const {
    return {s.rate_rad_s[0], s.rate_rad_s[1], s.rate_rad_s[2]};
  }
  SampleRow operator()(const AttitudeSample& s) const { return {s.rpy_rad[0], s.rpy_rad[1], s.rpy_rad[2]}; }
  SampleRow operator()(const DvlSample& s) const {
    return {s.velocity_m_s[0], s.velocity_m_s[1], s.velocity_m_s[2], s.valid ? 1.0 : 0.0, s.altitude_m};
  }
  SampleRow operator()(const DepthSample& s) const { return {s.depth_m}; }
  SampleRow operator()(const FixSample& s) const { return {s.latitude_deg, s.longitude_deg, s.sigma_m}; }
  SampleRow operator()(const LandmarkSample& s) const {
    return {s.range_m, s.bearing_rad, s.elevation_rad, s.id, s.sigma[0], s.sigma[1], s.sigma[2]};
  }
  SampleRow operator()(const ProfilerSample& s) const { return {s.angle_rad, s.range_m}; }
  SampleRow operator()(const CameraSample& /*s*/) const { return {}; }
  SampleRow operator()(const SidescanSample& /*s*/) const { return {}; }
};

double stated_sigma(double sigma) {
  return sigma == 0 ? NAN : sigma;
}

}  // namespace

std::string_view name_of(SensorType type) {
  if (type == SensorType::only_recorded) return "only_recorded";
  return kTypeNames.at(static_cast<std::size_t>(type));
}

std::vector<std::string_view> sensor_type_names() {
  return {kTypeNames.begin(), kTypeNames.end()};
}

std::optional<SensorType> sensor_type_named(std::string_view name) {
  const auto* found = std::ranges::find(kTypeNames, name);
  if (found == kTypeNames.end()) return std::nullopt;
  return static_cast<SensorType>(found - kTypeNames.begin());
}

const std::vector<std::string_view>& column_names(SensorType type) {
  static const std::array<std::vector<std::string_view>, kTypeNames.size() + 1> names = {{
      {"wx_rad_s", "wy_rad_s", "wz_rad_s", "ax_m_s2", "ay_m_s2", "az_m_s2"},
      {"wx_rad_s", "wy_rad_s", "wz_rad_s"},
      {"roll_rad", "pitch_rad", "yaw_rad"},
      {"vx_m_s", "vy_m_s", "vz_m_s", "valid", "altitude_m"},
      {"depth_m"},
      {"latitude_deg", "longitude_deg", "sigma_m"},
      {"range_m", "bearing_rad", "elevation_rad", "id"},
      {"angle_rad", "range_m"},
      {},
      {},
      {},
  }};
  return names.at(static_cast<std::size_t>(type));
}

const std::vector<std::string_view>& optional_column_names(SensorType type) {
  static const std::vector<std::string_view> none;
  static const std::vector<std::string_view> sigmas = {"range_sigma_m", "bearing_sigma_rad",
                                                       "elevation_sigma_rad"};
  return type == SensorType::landmarks ? sigmas : none;
}

std::size_t column_count(const Sample& sample) {
  const auto type = static_cast<SensorType>(sample.index());
  const auto* seen = std::get_if<LandmarkSample>(&sample);
  const bool has_sigma =
      seen != nullptr && !std::ranges::all_of(seen->sigma, [](double sigma) { return std::isnan(sigma); });
  return column_names(type).size() + (has_sigma ? optional_column_names(type).size() : 0);
}

SampleRow to_row(const Sample& sample) {
  return std::visit(RowOf{}, sample);
}

Sample from_row(SensorType type, const SampleRow& row) {
  const Triple first{row[0], row[1], row[2]};
  switch (type) {
    case SensorType::imu:
      return ImuSample{first, {row[3], row[4], row[5]}};
    case SensorType::gyro:
      return GyroSample{first};
    case SensorType::ahrs:
      return AttitudeSample{first};
    case SensorType::dvl:
      return DvlSample{first, row[3] == 1.0, row[4]};
    case SensorType::depth:
      return DepthSample{row[0]};
    case SensorType::fix:
      return FixSample{row[0], row[1], row[2]};
    case SensorType::landmarks:
      return LandmarkSample{
          row[0], row[1], row[2], row[3], {stated_sigma(row[4]), stated_sigma(row[5]), stated_sigma(row[6])}};
    case SensorType::profiler:
      return ProfilerSample{row[0], row[1]};
    case SensorType::sidescan:
      return SidescanSample{};
    case SensorType::camera:
    case SensorType::only_recorded:
      break;
  }
  return CameraSample{};
}

}  // namespace reckon
