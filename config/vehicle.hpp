#pragma once

#include <map>

#include "config/overrides.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"

namespace reckon {

inline constexpr std::string_view kDefaultEndpoint = "tcp://127.0.0.1:7420";

inline constexpr std::array<std::string_view, 6> kPartSections = {"autopilot", "nmea",     "telemetry",
                                                                  "acoustic",  "realtime", "checkpoint"};

struct ServiceSettings {
  std::vector<std::string> endpoints{std::string(kDefaultEndpoint)};
  /// Of each device's ring, and of the pose ring.
  std::size_t ring_capacity = 4096;
};

enum class FrameRecording : std::uint8_t { jpeg, raw, off };

/// docs/recording.md explains each.
struct RecordSettings {
  /// Empty if nothing is recorded.
  std::filesystem::path folder;
  std::uint64_t max_file_bytes = 250'000'000;
  std::uint64_t quota_bytes = 10'000'000'000;
  FrameRecording frames = FrameRecording::jpeg;
  int jpeg_quality = 90;
  bool raw = true;
  std::size_t ring_capacity = 32768;
};

/// docs/saved-maps.md explains each. A path is empty if it is not wanted.
struct MapSettings {
  std::filesystem::path load;
  std::filesystem::path save;
  double save_period_s = 180;
};

/// A source of measurements. Its keys belong to its driver, which reads them.
struct DeviceEntry {
  YamlValue keys;
  std::vector<SensorId> sensors;

  [[nodiscard]] const std::string& name() const { return keys.key(); }
};

struct CameraEntry {
  SensorId id = 0;
  YamlValue keys;
  /// As stated.
  std::optional<bool> track;

  [[nodiscard]] bool may_be_tracked(const Sensor& camera) const {
    return track.value_or(camera.camera.model == "pinhole");
  }
};

struct Vehicle {
  Rig rig;
  Settings settings;
  ServiceSettings service;
  std::vector<DeviceEntry> devices;
  RecordSettings record;
  /// Its file as it was written, for the recording.
  std::string text;
  std::vector<CameraEntry> cameras;
  MapSettings map;
  /// Those of kPartSections that are given. Their keys belong to the part of the service that reads them.
  std::map<std::string, YamlValue, std::less<>> parts;

  /// Null if the file has no such section, and no --set gives one.
  [[nodiscard]] const YamlValue* part(std::string_view name) const;
};

[[nodiscard]] Vehicle load_vehicle(const std::filesystem::path& file, const Overrides& overrides);

}  // namespace reckon
