#pragma once

#include "config/overrides.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"

namespace reckon {

inline constexpr std::string_view kDefaultEndpoint = "tcp://127.0.0.1:7420";

struct ServiceSettings {
  std::vector<std::string> endpoints{std::string(kDefaultEndpoint)};
  /// Of each device's ring, and of the pose ring.
  std::size_t ring_capacity = 4096;
};

/// A source of measurements. Its keys belong to its driver, which reads them.
struct DeviceEntry {
  YamlValue keys;
  std::vector<SensorId> sensors;

  [[nodiscard]] const std::string& name() const { return keys.key(); }
};

struct Vehicle {
  Rig rig;
  Settings settings;
  ServiceSettings service;
  std::vector<DeviceEntry> devices;
};

[[nodiscard]] Vehicle load_vehicle(const std::filesystem::path& file, const Overrides& overrides);

}  // namespace reckon
