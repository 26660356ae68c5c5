#include "simulator/simulated_sensor.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"
#include "simulator/scene/scene.hpp"
#include "simulator/stretches.hpp"

namespace reckon {
namespace {

constexpr double kDeepestSeaM = 12'000;

/// Real sensors share no clock. This one marks the start, at which a known start pose holds.
SensorId start_marker(const Rig& rig) {
  const auto first = std::ranges::find_if(rig.sensors, [](const Sensor& sensor) {
    return sensor.type != SensorType::camera && sensor.type != SensorType::profiler &&
           !sights_landmarks(sensor.type);
  });
  return rig.inertial_sensor().value_or(first - rig.sensors.begin());
}

}  // namespace

SimulatedSensor::SimulatedSensor(const Scenario& scenario, const Path& path, SensorId id, const Scene* scene)
    : scenario_(scenario),
      path_(path),
      scene_(scene),
      id_(id),
      sensor_(scenario.rig.sensors.at(id)),
      faults_(scenario.faults.at(id)),
      earth_(scenario.rig.origin ? Earth(*scenario.rig.origin) : Earth()),
      random_(scenario.seed, sensor_.name),
      gyro_bias_(faults_.gyroscope_bias.value_or(random_.normal(sensor_.gyroscope.bias_sigma))),
      accel_bias_(faults_.accelerometer_bias.value_or(random_.normal(sensor_.accelerometer.bias_sigma))),
      heading_offset_rad_(
          faults_.heading_offset_rad.value_or(random_.normal(sensor_.heading_offset_sigma_rad))),
      deviation_rad_(random_.normal(Vec3::Constant(sensor_.deviation_sigma_rad)).head<2>()),
      scale_error_(faults_.scale_error.value_or(random_.normal(sensor_.scale_sigma))) {
  if (sensor_.bias_sigma_m_s > 0) velocity_bias_m_s_ = random_.normal(Vec3::Constant(sensor_.bias_sigma_m_s));
  velocity_bias_m_s_ = faults_.velocity_bias_m_s.value_or(velocity_bias_m_s_);
  if (id != start_marker(scenario.rig)) phase_s_ = random_.uniform() / sensor_.rate_hz;
}

std::optional<Arrival> SimulatedSensor::next() {
  while (time_s() <= path_.duration_s()) {
    const double now_s = time_s();
    ++count_;
    Sample sample = measure(path_.kinematics(now_s, sensor_.T_body_sensor));
    if (random_.chance(faults_.dropout_probability) || is_within(faults_.dropouts_s, now_s)) {
      if (sensor_.type != SensorType::dvl) continue;
      sample = DvlSample{};  // A DVL without bottom lock goes on reporting.
    }
    const TimeNs time_ns = kSimulationStartNs + to_ns(now_s);
    return Arrival{time_ns + to_ns(sensor_.latency_s), {time_ns, id_, sample}};
  }
  return std::nullopt;
}

Sample SimulatedSensor::measure(const Kinematics& truth) {
  const Vec3& p_world = truth.T_world_frame.translation;
  const Quat R_sensor_world = truth.T_world_frame.rotation.conjugate();
  const Vec3 frame_rate = earth_.rate(p_world) + earth_.transport() * truth.v_world;
  const Vec3 rate = truth.rate + R_sensor_world * frame_rate;
  const double wildness = random_.chance(faults_.outlier_probability) ? kOutlierSigmas : 1;

  switch (sensor_.type) {
    case SensorType::imu: {
      const Vec3 force_world =
          truth.a_world + (frame_rate + earth_.rate(p_world)).cross(truth.v_world) - earth_.gravity(p_world);
      return ImuSample{read_inertial(rate, sensor_.gyroscope, gyro_bias_),
                       read_inertial(R_sensor_world * force_world, sensor_.accelerometer, accel_bias_)};
    }
    case SensorType::gyro:
      return GyroSample{read_inertial(rate, sensor_.gyroscope, gyro_bias_)};
    case SensorType::ahrs: {
      const double yaw_rad = to_rpy(truth.T_world_frame.rotation).z();
      const Vec3 noise_rad = about_down(yaw_rad) * random_.normal(wildness * sensor_.sigma);
      const double error_rad = heading_offset_rad_ +
                               deviation_rad_.dot(Vec2(std::cos(yaw_rad), std::sin(yaw_rad))) -
                               earth_.true_north_rad(p_world);
      return AttitudeSample{
          to_triple(to_rpy(about_down(error_rad) * exp_rotation(noise_rad) * truth.T_world_frame.rotation))};
    }
    case SensorType::dvl:
      return DvlSample{to_triple((1 + scale_error_) * (R_sensor_world * truth.v_world) + velocity_bias_m_s_ +
                                 random_.normal(wildness * sensor_.sigma)),
                       true, altitude_m(truth)};
    case SensorType::depth:
      return DepthSample{p_world.z() + random_.normal(wildness * sensor_.sigma.z())};
    default:
      break;
  }
  const Vec3 seen_m = p_world + random_.normal(Vec3::Constant(wildness * faults_.fix_sigma_m));
  const Geodetic place = to_geodetic(scenario_.rig.origin.value_or(Geodetic()), seen_m.head<2>());
  return FixSample{place.latitude_deg, place.longitude_deg, faults_.fix_sigma_m};
}

Triple SimulatedSensor::read_inertial(const Vec3& truth, const InertialNoise& noise, Vec3& bias) {
  const double root_hz = std::sqrt(sensor_.rate_hz);
  bias += random_.normal(noise.random_walk / root_hz);
  return to_triple(truth + bias + random_.normal(noise.noise_density * root_hz));
}

double SimulatedSensor::altitude_m(const Kinematics& truth) const {
  if (scene_ != nullptr) {
    const auto below = scene_->cast(truth.T_world_frame.translation, Vec3::UnitZ(), kDeepestSeaM);
    return below ? below->range_m : NAN;
  }
  return scenario_.seabed_depth_m ? *scenario_.seabed_depth_m - truth.T_world_frame.translation.z() : NAN;
}

}  // namespace reckon
