#pragma once

#include <filesystem>

#include "config/overrides.hpp"
#include "estimator/rig.hpp"
#include "recording/sensor_table.hpp"

namespace reckon {

inline constexpr int kDiveFolderVersion = 1;

/// The description of a dive folder: what is in dive.yaml and each sensor.yaml.
struct DiveFolder {
  std::filesystem::path sensor_root;
  Rig rig;
  /// Sensors that are in the folder but not in the rig.
  std::vector<std::string> left_out;
  std::optional<std::filesystem::path> reference;
  /// Those that a recorded dive was run with.
  std::optional<YamlValue> settings;
  /// Where each of the rig's sensors is described.
  std::vector<YamlValue> sensor_keys;
  /// Whether the images of cameras that the estimator does not look at are read too.
  bool all_images = false;
};

/// Where the sensors' folders are: the dive folder, or its mav0.
[[nodiscard]] std::filesystem::path sensor_root_of(const std::filesystem::path& folder);

/// Fails if `without` names a sensor that is not among the dive's `names`.
void check_without(const std::string& dive, const std::vector<std::string>& without,
                   const std::vector<std::string>& names);

/// Sensors come in the order of their names. Those in `without` are not read at all, nor, unless
/// `all_types` is set, a camera or sonar that has no data.
[[nodiscard]] DiveFolder open_dive_folder(const std::filesystem::path& folder,
                                          const std::vector<std::string>& without, const Overrides& overrides,
                                          const WarningHandler& warn, bool all_types = false);

/// The rows of these sensors of a rig, each from the folder of its name, in the order of their arrival.
/// Unless `all_images` is set, a camera that the rig does not use, or that has tracks, comes without images.
[[nodiscard]] std::unique_ptr<MeasurementStream> read_dive_rows(const std::filesystem::path& sensor_root,
                                                                const Rig& rig,
                                                                const std::vector<SensorId>& sensors,
                                                                const TableHandlers& handlers,
                                                                bool all_images = true);
[[nodiscard]] std::unique_ptr<MeasurementStream> read_dive_rows(const DiveFolder& dive,
                                                                const TableHandlers& handlers);

/// The file that holds a camera's frame: its image, or tracks.csv. It reads the camera's table to find it.
[[nodiscard]] std::filesystem::path file_of_frame(const std::filesystem::path& camera_folder, TimeNs time_ns);

/// The earliest stamp of those of a rig's sensors that the folder has.
[[nodiscard]] TimeNs first_stamp_ns(const std::filesystem::path& sensor_root, const Rig& rig);

}  // namespace reckon
