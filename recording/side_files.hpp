#pragma once

#include "common/bytes.hpp"
#include "recording/dive.hpp"

namespace reckon {

using SideFileHandler = std::function<void(const std::string& name, Bytes data)>;

/// The files of a dive beside its measurements, by their names within a dive folder: dive.yaml,
/// reference.tum, NAME/sensor.yaml, and whatever else lies in the folder or one level down.
void for_each_side_file(const Dive& dive, const SideFileHandler& take, const WarningHandler& warn);

}  // namespace reckon
