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

std::optional<SensorId> Rig::inertial_sensor() const {
  return has(SensorType::imu) ? find(SensorType::imu) : find(SensorType::gyro);
}

bool Rig::uses(SensorId sensor) const {
  const SensorType type = sensors[sensor].type;
  if (!is_fused(type)) return false;
  return (type != SensorType::imu && type != SensorType::gyro) || sensor == inertial_sensor();
}

Vec3 Rig::tracked_point() const {
  const auto id = has(SensorType::imu) ? find(SensorType::imu) : find(SensorType::dvl);
  return id ? sensors[*id].T_body_sensor.translation : Vec3::Zero();
}

}  // namespace reckon
