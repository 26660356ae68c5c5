#include "estimator/rig.hpp"

namespace reckon {

std::optional<SensorId> Rig::find(SensorType type) const {
  for (std::size_t id = 0; id < sensors.size(); ++id) {
    if (sensors[id].type == type) return static_cast<SensorId>(id);
  }
  return std::nullopt;
}

std::optional<SensorId> Rig::find(std::string_view name) const {
  for (std::size_t id = 0; id < sensors.size(); ++id) {
    if (sensors[id].name == name) return static_cast<SensorId>(id);
  }
  return std::nullopt;
}

std::vector<std::string> Rig::sensor_names() const {
  std::vector<std::string> names;
  for (const Sensor& sensor : sensors) names.push_back(sensor.name);
  return names;
}

bool Rig::sights_landmarks() const {
  return std::ranges::any_of(sensors,
                             [](const Sensor& sensor) { return reckon::sights_landmarks(sensor.type); });
}

bool Rig::measures_travel() const {
  return has(SensorType::imu) || has(SensorType::dvl) || has(SensorType::fix) || sights_landmarks();
}

std::optional<SensorId> Rig::inertial_sensor() const {
  return has(SensorType::imu) ? find(SensorType::imu) : find(SensorType::gyro);
}

std::optional<SensorId> Rig::second_camera() const {
  constexpr double kLeastBaselineM = 0.005;
  constexpr double kLeastAxisCosine = 0.7;
  const auto first = find(SensorType::camera);
  for (std::size_t id = first.value_or(0) + 1; first && id < sensors.size(); ++id) {
    const Pose T_first_other = sensors[*first].T_body_sensor.inverse() * sensors[id].T_body_sensor;
    if (sensors[id].type == SensorType::camera && T_first_other.translation.norm() >= kLeastBaselineM &&
        (T_first_other.rotation * Vec3::UnitZ()).z() >= kLeastAxisCosine) {
      return static_cast<SensorId>(id);
    }
  }
  return std::nullopt;
}

bool Rig::uses(SensorId sensor) const {
  const SensorType type = sensors[sensor].type;
  if (!is_fused(type)) return false;
  if (type == SensorType::camera) return sensor == find(type) || sensor == second_camera();
  if (type == SensorType::profiler) return has(SensorType::camera) && sensor == find(type);
  return (type != SensorType::imu && type != SensorType::gyro) || sensor == inertial_sensor();
}

Vec3 Rig::tracked_point() const {
  for (const SensorType type : {SensorType::imu, SensorType::dvl, SensorType::camera}) {
    if (const auto id = find(type)) return sensors[*id].T_body_sensor.translation;
  }
  return Vec3::Zero();
}

}  // namespace reckon
