#pragma once

#include "estimator/settings.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {

struct DiveRequest {
  /// Sensors to leave out.
  std::vector<std::string> without;
  Overrides overrides;
  /// Also what the estimator does not take: the images of cameras that it does not look at.
  bool all_types = false;
};

/// A dive in any of its formats.
struct Dive {
  Rig rig;
  Settings settings;
  /// Sensors that are in the dive but not in the rig.
  std::vector<std::string> left_out;
  /// Of a dive folder. A recording has its own among its side files.
  std::optional<std::filesystem::path> reference;
  /// The measurements of the rig's sensors in the order of their arrival, from the start at each call.
  std::function<std::unique_ptr<MeasurementStream>(const TableHandlers&)> read;
  std::filesystem::path path;
  /// The MCAP files of a recording; none for a dive folder.
  std::vector<std::filesystem::path> parts;
  /// Where each of the rig's sensors is described, to name the place of a fault in it.
  std::vector<YamlValue> sensor_keys;

  /// Where a camera's frame is, for a message. It is slow.
  [[nodiscard]] std::string place_of(const Measurement& frame) const;
};

/// A dive folder, an MCAP file, or the folder of a run's parts.
[[nodiscard]] Dive open_dive(const std::filesystem::path& path, const DiveRequest& request,
                             const WarningHandler& warn);

}  // namespace reckon
