#pragma once

#include "recording/dive.hpp"

namespace reckon {

/// What the service recorded beside the measurements, as plain files in `folder`: poses.tum, smoothed.tum,
/// health.jsonl, a side-scan's SENSOR.sightings.csv, and each device's bytes in DEVICE.from_device.bin
/// and DEVICE.to_device.bin.
void extract_run_output(const Dive& dive, const std::filesystem::path& folder);

}  // namespace reckon
