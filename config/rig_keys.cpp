#include "config/rig_keys.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr Range kSigmaRange{1e-12, 1e6};
constexpr Range kSigmaOrZeroRange{0, 1e6};
/// A rotation typed with three decimals passes; one with a wrong entry does not.
constexpr double kRotationTolerance = 5e-3;
constexpr double kMaxLeverArmM = 1000;
constexpr double kMaxImageSide = 8192;

constexpr double kDefaultGyroBiasSigma = 0.02;
constexpr double kDefaultAccelBiasSigma = 0.1;
constexpr double kDefaultScaleSigma = 0.01;
constexpr double kDefaultBaselineSigma = 0.002;
constexpr double kDefaultTimeOffsetSigmaS = 0.02;
/// An object is known only once it has passed, and its sighting is stamped at its middle.
constexpr double kDefaultSidescanLatencyS = 3;
/// That of the elevation stands for the seabed's slope across the track, which a side-scan cannot see.
constexpr Triple kDefaultSidescanSigma = {0.1, 0.005, 0.03};

Pose read_mounting(const YamlValue& value) {
  if (value.is_map()) {
    value.allow_keys({"rows", "cols", "data", "dt"});
    for (const char* side : {"rows", "cols"}) {
      const auto count = value.find(side);
      if (count && count->integer() != 4) count->fail("a mounting is a 4 by 4 matrix");
    }
  }
  const YamlValue data = value.is_map() ? value.require("data") : value;
  const std::vector<double> numbers = data.numbers(16, {-kMaxLeverArmM, kMaxLeverArmM});
  const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> T(numbers.data());
  const Mat3 R = T.topLeftCorner<3, 3>();
  if ((T.row(3) - Eigen::RowVector4d::UnitW()).norm() > 1e-6) {
    data.fail("the last row of T_BS must be 0, 0, 0, 1; the matrix is written row by row");
  }
  const double skewness = (R.transpose() * R - Mat3::Identity()).cwiseAbs().maxCoeff();
  if (skewness > kRotationTolerance) {
    data.fail(
        fmt::format("T_BS is not a rotation: its axes miss unit length or right angles by {:.3g}", skewness));
  }
  if (R.determinant() < 0) {
    data.fail("T_BS is not a rotation but a mirror image (determinant -1): negate one axis, or swap two");
  }
  return {Quat(R).normalized(), T.topRightCorner<3, 1>()};
}

InertialNoise read_inertial(const YamlValue& map, const std::string& prefix, double default_bias_sigma) {
  const auto bias = map.find(prefix + "_bias_sigma");
  return {read_per_axis(map.require(prefix + "_noise_density"), kSigmaOrZeroRange),
          read_per_axis(map.require(prefix + "_random_walk"), kSigmaOrZeroRange),
          bias ? read_per_axis(*bias, kSigmaOrZeroRange) : Vec3::Constant(default_bias_sigma)};
}

std::vector<std::string_view> keys_of(SensorType type) {
  switch (type) {
    case SensorType::imu:
      return {"gyroscope_noise_density",     "gyroscope_random_walk",     "gyroscope_bias_sigma",
              "accelerometer_noise_density", "accelerometer_random_walk", "accelerometer_bias_sigma"};
    case SensorType::gyro:
      return {"gyroscope_noise_density", "gyroscope_random_walk", "gyroscope_bias_sigma"};
    case SensorType::ahrs:
      return {"sigma_rad", "heading_offset_sigma_rad", "deviation_sigma_rad"};
    case SensorType::dvl:
      return {"sigma_m_s", "scale_sigma", "bias_sigma_m_s"};
    case SensorType::depth:
      return {"sigma_m"};
    case SensorType::landmarks:
      return {"range_sigma_m", "bearing_sigma_rad", "elevation_sigma_rad"};
    case SensorType::profiler:
      return {"range_sigma_m"};
    case SensorType::camera:
      return {
          "resolution",     "camera_model",       "intrinsics", "distortion_model", "distortion_coefficients",
          "baseline_sigma", "time_offset_sigma_s"};
    case SensorType::sidescan:
      return {"range_sigma_m",  "bearing_sigma_rad", "elevation_sigma_rad",
              "beam_width_rad", "least_height_m",    "threshold_sigmas"};
    case SensorType::fix:
    case SensorType::only_recorded:
      break;
  }
  return {};
}

CameraModel read_camera(const YamlValue& map) {
  const auto all_numbers = [&map](std::string_view key) {
    const YamlValue list = map.require(key);
    return list.numbers(list.items().size());
  };
  const YamlValue resolution = map.require("resolution");
  const std::vector<double> size = resolution.numbers(2, {1, kMaxImageSide});
  const std::vector<std::string_view> lenses = {"pinhole", "omni"};
  const std::vector<std::string_view> distortions = {"radial-tangential", "radtan", "equidistant", "none"};
  return {static_cast<int>(size[0]),
          static_cast<int>(size[1]),
          std::string(lenses[map.require("camera_model").one_of(lenses)]),
          all_numbers("intrinsics"),
          std::string(distortions[map.require("distortion_model").one_of(distortions)]),
          all_numbers("distortion_coefficients")};
}

void read_sidescan(const YamlValue& map, Sensor& sensor) {
  sensor.sigma = {map.number_or("range_sigma_m", kDefaultSidescanSigma[0], kSigmaRange),
                  map.number_or("bearing_sigma_rad", kDefaultSidescanSigma[1], kSigmaRange),
                  map.number_or("elevation_sigma_rad", kDefaultSidescanSigma[2], kSigmaRange)};
  SidescanModel& model = sensor.sidescan;
  model.beam_width_rad = map.number_or("beam_width_rad", model.beam_width_rad, {1e-4, 0.5});
  model.least_height_m = map.number_or("least_height_m", model.least_height_m, {0, 100});
  model.threshold_sigmas = map.number_or("threshold_sigmas", model.threshold_sigmas, {2, 100});
}

void read_noise(const YamlValue& map, Sensor& sensor) {
  switch (sensor.type) {
    case SensorType::imu:
      sensor.accelerometer = read_inertial(map, "accelerometer", kDefaultAccelBiasSigma);
      [[fallthrough]];
    case SensorType::gyro:
      sensor.gyroscope = read_inertial(map, "gyroscope", kDefaultGyroBiasSigma);
      break;
    case SensorType::ahrs:
      sensor.sigma = read_per_axis(map.require("sigma_rad"), kSigmaRange);
      // A compass is seldom mounted, or calibrated, better than it reads.
      sensor.heading_offset_sigma_rad = map.number_or("heading_offset_sigma_rad", sensor.sigma.z(), {0, kPi});
      sensor.deviation_sigma_rad = map.number_or(
          "deviation_sigma_rad", std::min(sensor.sigma.z(), sensor.heading_offset_sigma_rad), {0, kPi});
      break;
    case SensorType::dvl:
      sensor.sigma = read_per_axis(map.require("sigma_m_s"), kSigmaRange);
      sensor.scale_sigma = map.number_or("scale_sigma", kDefaultScaleSigma, {0, 0.5});
      sensor.bias_sigma_m_s = map.number_or("bias_sigma_m_s", 0, {0, 2});
      break;
    case SensorType::depth:
      sensor.sigma = read_per_axis(map.require("sigma_m"), kSigmaRange);
      break;
    case SensorType::landmarks:
      sensor.sigma = {map.require("range_sigma_m").number(kSigmaRange),
                      map.require("bearing_sigma_rad").number(kSigmaRange),
                      map.require("elevation_sigma_rad").number(kSigmaRange)};
      break;
    case SensorType::profiler:
      sensor.sigma.y() = map.require("range_sigma_m").number(kSigmaRange);
      break;
    case SensorType::camera:
      sensor.camera = read_camera(map);
      sensor.scale_sigma = map.number_or("baseline_sigma", kDefaultBaselineSigma, {0, 0.5});
      sensor.time_offset_sigma_s = map.number_or("time_offset_sigma_s", kDefaultTimeOffsetSigmaS, {0, 0.1});
      break;
    case SensorType::sidescan:
      read_sidescan(map, sensor);
      break;
    case SensorType::fix:
    case SensorType::only_recorded:
      break;
  }
}

std::string list_text(const Vec3& v) {
  return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z());
}

std::string inertial_yaml(std::string_view prefix, const InertialNoise& noise) {
  return fmt::format("{0}_noise_density: {1}\n{0}_random_walk: {2}\n{0}_bias_sigma: {3}\n", prefix,
                     list_text(noise.noise_density), list_text(noise.random_walk),
                     list_text(noise.bias_sigma));
}

}  // namespace

Vec3 read_per_axis(const YamlValue& value, Range range) {
  return value.is_list() ? read_vector(value, range) : Vec3::Constant(value.number(range));
}

Vec3 read_vector(const YamlValue& value, Range range) {
  return Vec3(value.numbers(3, range).data());
}

std::vector<YamlValue> sensor_entries(const YamlValue& map) {
  std::vector<YamlValue> entries = map.entries();
  if (entries.size() > kMaxSensors) map.fail(fmt::format("there are more than {} sensors", kMaxSensors));
  for (const YamlValue& entry : entries) {
    const std::string& name = entry.key();
    const auto is_unfit = [](char c) { return c == '/' || static_cast<unsigned char>(c) < ' '; };
    if (name.empty() || name.size() > 200 || name.starts_with('.') || name == "mav0" ||
        std::ranges::any_of(name, is_unfit)) {
      entry.fail(
          "a sensor's name is also its folder's: it cannot be empty or 'mav0', begin with '.' or hold '/'");
    }
  }
  return entries;
}

Sensor read_sensor(const YamlValue& map, const std::string& name, std::vector<std::string_view> other_keys) {
  other_keys.insert(other_keys.end(), {"sensor_type", "comment", "T_BS", "rate_hz", "latency_s"});
  const auto allow_keys_of = [&](SensorType type) {
    for (const std::string_view key : keys_of(type)) other_keys.push_back(key);
  };
  if (!map.find("sensor_type")) {
    // It may be there, misspelt, and that is the more useful message.
    for (const std::string_view type : sensor_type_names())
      allow_keys_of(sensor_type_named(type).value_or(SensorType::fix));
    map.allow_keys(other_keys);
  }
  Sensor sensor{name, static_cast<SensorType>(map.require("sensor_type").one_of(sensor_type_names()))};
  allow_keys_of(sensor.type);
  map.allow_keys(other_keys);
  sensor.T_body_sensor = read_mounting(map.require("T_BS"));
  sensor.rate_hz = map.number_or("rate_hz", 0, {1e-4, 1e4});
  sensor.latency_s =
      map.number_or("latency_s", sensor.type == SensorType::sidescan ? kDefaultSidescanLatencyS : 0, {0, 30});
  read_noise(map, sensor);
  return sensor;
}

void read_placement(const YamlValue& map, Rig& rig) {
  if (const auto origin = map.find("origin")) {
    origin->allow_keys({"latitude_deg", "longitude_deg"});
    rig.origin = {origin->require("latitude_deg").number({-90, 90}),
                  origin->require("longitude_deg").number({-180, 360})};
  }
  if (const auto start = map.find("start")) {
    start->allow_keys({"position_m", "position_sigma_m", "rpy_rad", "attitude_sigma_rad"});
    rig.start = {{from_rpy(read_vector(start->require("rpy_rad"), {-2 * kPi, 2 * kPi})),
                  read_vector(start->require("position_m"), {-1e7, 1e7})},
                 read_per_axis(start->require("position_sigma_m"), kSigmaOrZeroRange),
                 read_per_axis(start->require("attitude_sigma_rad"), {0, 2 * kPi})};
  }
}

std::string sensor_yaml(const Sensor& sensor) {
  const Mat3 R = sensor.T_body_sensor.rotation.toRotationMatrix();
  std::string text =
      fmt::format("sensor_type: {}\nT_BS:\n  rows: 4\n  cols: 4\n  data: [", name_of(sensor.type));
  for (int row = 0; row < 3; ++row) {
    text += fmt::format("{}, {}, {}, {},\n         ", R(row, 0), R(row, 1), R(row, 2),
                        sensor.T_body_sensor.translation[row]);
  }
  text += "0, 0, 0, 1]\n";
  if (sensor.rate_hz > 0) text += fmt::format("rate_hz: {}\n", sensor.rate_hz);
  if (sensor.latency_s > 0 || sensor.type == SensorType::sidescan)
    text += fmt::format("latency_s: {}\n", sensor.latency_s);
  switch (sensor.type) {
    case SensorType::imu:
      return text + inertial_yaml("gyroscope", sensor.gyroscope) +
             inertial_yaml("accelerometer", sensor.accelerometer);
    case SensorType::gyro:
      return text + inertial_yaml("gyroscope", sensor.gyroscope);
    case SensorType::ahrs:
      return text + fmt::format("sigma_rad: {}\nheading_offset_sigma_rad: {}\ndeviation_sigma_rad: {}\n",
                                list_text(sensor.sigma), sensor.heading_offset_sigma_rad,
                                sensor.deviation_sigma_rad);
    case SensorType::dvl:
      return text +
             fmt::format("sigma_m_s: {}\nscale_sigma: {}\n", list_text(sensor.sigma), sensor.scale_sigma) +
             (sensor.bias_sigma_m_s > 0 ? fmt::format("bias_sigma_m_s: {}\n", sensor.bias_sigma_m_s) : "");
    case SensorType::depth:
      return text + fmt::format("sigma_m: {}\n", sensor.sigma.z());
    case SensorType::landmarks:
      return text + fmt::format("range_sigma_m: {}\nbearing_sigma_rad: {}\nelevation_sigma_rad: {}\n",
                                sensor.sigma.x(), sensor.sigma.y(), sensor.sigma.z());
    case SensorType::profiler:
      return text + fmt::format("range_sigma_m: {}\n", sensor.sigma.y());
    case SensorType::camera: {
      const CameraModel& camera = sensor.camera;
      return text + fmt::format(
                        "resolution: [{}, {}]\ncamera_model: {}\nintrinsics: [{}]\ndistortion_model: "
                        "{}\ndistortion_coefficients: [{}]\nbaseline_sigma: {}\ntime_offset_sigma_s: {}\n",
                        camera.width, camera.height, camera.model, fmt::join(camera.intrinsics, ", "),
                        camera.distortion_model, fmt::join(camera.distortion, ", "), sensor.scale_sigma,
                        sensor.time_offset_sigma_s);
    }
    case SensorType::sidescan:
      return text + fmt::format(
                        "range_sigma_m: {}\nbearing_sigma_rad: {}\nelevation_sigma_rad: {}\n"
                        "beam_width_rad: {}\nleast_height_m: {}\nthreshold_sigmas: {}\n",
                        sensor.sigma.x(), sensor.sigma.y(), sensor.sigma.z(), sensor.sidescan.beam_width_rad,
                        sensor.sidescan.least_height_m, sensor.sidescan.threshold_sigmas);
    case SensorType::fix:
    case SensorType::only_recorded:
      break;
  }
  return text;
}

std::string placement_yaml(const Rig& rig) {
  std::string text;
  if (rig.origin) {
    text += fmt::format("origin: {{latitude_deg: {}, longitude_deg: {}}}\n", rig.origin->latitude_deg,
                        rig.origin->longitude_deg);
  }
  if (rig.start) {
    text += fmt::format(
        "start:\n  position_m: {}\n  position_sigma_m: {}\n  rpy_rad: {}\n  attitude_sigma_rad: {}\n",
        list_text(rig.start->T_world_body.translation), list_text(rig.start->position_sigma_m),
        list_text(to_rpy(rig.start->T_world_body.rotation)), list_text(rig.start->attitude_sigma_rad));
  }
  return text;
}

}  // namespace reckon
