#pragma once

#include <map>
#include <memory>
#include <typeindex>

#include "common/measurement.hpp"
#include "common/yaml_value.hpp"

namespace reckon {

/// A sensor of the vehicle that names this device.
struct AttachedSensor {
  SensorId id = 0;
  SensorType type = SensorType::imu;
  std::string name;
  /// 0 if not stated.
  double rate_hz = 0;
  /// Of a camera.
  int width = 0;
  int height = 0;
};

/// What the devices of one vehicle share, such as a trigger's pulses. Used only while they are being made.
class SharedParts {
 public:
  /// The one part of this type and name, made on first use.
  template <class Part>
  std::shared_ptr<Part> get(const std::string& name) {
    std::shared_ptr<void>& part = parts_[{typeid(Part), name}];
    if (!part) part = std::make_shared<Part>();
    return std::static_pointer_cast<Part>(part);
  }

 private:
  std::map<std::pair<std::type_index, std::string>, std::shared_ptr<void>> parts_;
};

/// All that a driver, or its emulator, is made from.
struct DeviceSetup {
  /// The device's entry in the vehicle's file. Its key() is the device's name.
  YamlValue keys;
  std::vector<AttachedSensor> sensors;
  /// Of the vehicle's origin.
  std::optional<double> latitude_deg;
  /// Every device's entry, for one that names another.
  std::vector<YamlValue> all_devices;
  std::shared_ptr<SharedParts> shared = std::make_shared<SharedParts>();

  [[nodiscard]] const std::string& name() const { return keys.key(); }
  /// The first of a type; null if there is none.
  [[nodiscard]] const AttachedSensor* sensor(SensorType type) const {
    for (const AttachedSensor& attached : sensors) {
      if (attached.type == type) return &attached;
    }
    return nullptr;
  }
  /// The key `delay_s`: how long before the first byte of its message, or its device stamp, a measurement
  /// is made.
  [[nodiscard]] TimeNs delay_ns(double default_s = 0) const {
    return to_ns(keys.number_or("delay_s", default_s, {0, 30}));
  }
};

}  // namespace reckon
