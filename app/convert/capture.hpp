#pragma once

#include "recording/dive.hpp"

namespace reckon {

/// Sensors that are named by type, sit at the body's origin with its axes, and have noise figures that are
/// typical of their kind.
[[nodiscard]] Rig typical_rig(const std::vector<SensorType>& types);

/// A file of a device's raw bytes as a dive, by the driver that finds the most in it. Its rig is typical.
[[nodiscard]] Dive open_capture(const std::filesystem::path& file, const WarningHandler& warn);

}  // namespace reckon
