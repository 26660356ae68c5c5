#include "config/fault_keys.hpp"

#include "config/rig_keys.hpp"
#include "config/scene_keys.hpp"
#include "config/survey_keys.hpp"

namespace reckon {
namespace {

GivenOrDrawn read_given_or_drawn(const YamlValue& value, Range range) {
  return value.text() == "draw" ? GivenOrDrawn{0, true} : GivenOrDrawn{value.number(range)};
}

TrackPlan read_track_plan(const YamlValue& map) {
  map.allow_keys({"count", "sigma_px", "lifetime_s", "range_m"});
  TrackPlan plan;
  if (const auto count = map.find("count")) plan.count = static_cast<int>(count->integer({1, 5000}));
  plan.sigma_px = map.number_or("sigma_px", plan.sigma_px, {0, 100});
  plan.lifetime_s = map.number_or("lifetime_s", plan.lifetime_s, {0.01, 1e6});
  plan.range_m = map.number_or("range_m", plan.range_m, {0.1, 1000});
  return plan;
}

CameraPlan read_camera_plan(const YamlValue& map, bool is_second, bool first_gives_tracks) {
  CameraPlan plan;
  if (const auto tracks = map.find("tracks")) {
    if (is_second && !first_gives_tracks)
      tracks->fail("a pair's second camera gives tracks only if the first does");
    plan.tracks = read_track_plan(*tracks);
  }
  if (plan.tracks || (is_second && first_gives_tracks)) {
    for (const char* key : {"colour", "noise_grey", "vignetting", "gain"}) {
      if (const auto value = map.find(key))
        value->fail("this key is for images, and the camera gives tracks");
    }
  } else if (const auto outliers = map.find("outlier_probability")) {
    outliers->fail("only a camera that gives tracks has outliers");
  }
  if (const auto colour = map.find("colour")) plan.colour = colour->flag();
  plan.noise_grey = map.number_or("noise_grey", plan.noise_grey, {0, 100});
  plan.vignetting = map.number_or("vignetting", plan.vignetting, {0, 1});
  if (const auto gain = map.find("gain")) plan.gain = gain->number({1e-6, 1e6});
  if (const auto offset = map.find("time_offset_s"))
    plan.time_offset_s = read_given_or_drawn(*offset, {-1, 1});
  if (const auto error = map.find("baseline_error")) {
    if (!is_second) error->fail("this key is for the second camera of a stereo pair");
    plan.baseline_error = read_given_or_drawn(*error, {-0.9, 10});
  }
  return plan;
}

ProfilerPlan read_profiler_plan(const YamlValue& map) {
  ProfilerPlan plan;
  plan.step_rad = map.number_or("step_rad", plan.step_rad, {-kPi, kPi});
  plan.range_m = map.number_or("range_m", plan.range_m, {0.2, 1000});
  plan.lost_probability = map.number_or("lost_probability", 0, {0, 1});
  plan.multipath_probability = map.number_or("multipath_probability", 0, {0, 1});
  plan.clutter_probability = map.number_or("clutter_probability", 0, {0, 1});
  return plan;
}

}  // namespace

SensorFaults read_faults(const YamlValue& map, const Scenario& scenario, SensorId id) {
  const Rig& rig = scenario.rig;
  const SensorType type = rig.sensors[id].type;
  std::vector<std::string_view> keys = {"dropouts_s", "dropout_probability"};
  const bool is_inertial = type == SensorType::imu || type == SensorType::gyro;
  keys.emplace_back(is_inertial ? "gyroscope_bias" : "outlier_probability");
  if (type == SensorType::imu) keys.emplace_back("accelerometer_bias");
  if (type == SensorType::ahrs) keys.emplace_back("heading_offset_rad");
  if (type == SensorType::dvl) keys.insert(keys.end(), {"scale_error", "bias_m_s"});
  if (type == SensorType::fix) keys.emplace_back("sigma_m");
  if (type == SensorType::camera) {
    keys.insert(keys.end(),
                {"colour", "noise_grey", "vignetting", "gain", "tracks", "time_offset_s", "baseline_error"});
  }
  if (type == SensorType::profiler) {
    keys.insert(keys.end(),
                {"step_rad", "range_m", "lost_probability", "multipath_probability", "clutter_probability"});
  }
  if (type == SensorType::landmarks) {
    keys.insert(keys.end(), {"mode", "range_m", "bearing_rad", "elevation_rad", "miss_probability",
                             "false_share", "identities", "wrong_identity_share"});
  }
  if (type == SensorType::sidescan) {
    keys.insert(keys.end(), {"range_m", "samples", "tilt_rad", "fan_rad", "absorption_db", "noise",
                             "surface_echo", "speckle", "texture", "ripple_height_m", "ripple_wavelength_m",
                             "ripple_heading_rad", "object_reflectivity"});
  }
  map.allow_keys(keys);

  SensorFaults faults;
  if (const auto list = map.find("dropouts_s")) faults.dropouts_s = read_stretches(*list, "drop-out");
  faults.dropout_probability = map.number_or("dropout_probability", 0, {0, 1});
  faults.outlier_probability = map.number_or("outlier_probability", 0, {0, 1});
  faults.fix_sigma_m = map.number_or("sigma_m", faults.fix_sigma_m, {1e-3, 1e4});
  if (const auto value = map.find("gyroscope_bias")) faults.gyroscope_bias = read_per_axis(*value, {-10, 10});
  if (const auto value = map.find("accelerometer_bias"))
    faults.accelerometer_bias = read_per_axis(*value, {-10, 10});
  if (const auto value = map.find("heading_offset_rad"))
    faults.heading_offset_rad = value->number({-kPi, kPi});
  if (const auto value = map.find("scale_error")) faults.scale_error = value->number({-0.9, 10});
  if (const auto value = map.find("bias_m_s")) faults.velocity_bias_m_s = read_per_axis(*value, {-10, 10});
  if (type == SensorType::camera) {
    const bool is_second = id == rig.second_camera();
    faults.camera = read_camera_plan(
        map, is_second, is_second && scenario.faults.at(rig.find(type).value_or(0)).camera.tracks);
  }
  if (type == SensorType::profiler) faults.profiler = read_profiler_plan(map);
  if (type == SensorType::landmarks) faults.sightings = read_sighting_plan(map);
  if (type == SensorType::sidescan) faults.sidescan = read_sidescan_plan(map);
  return faults;
}

}  // namespace reckon
