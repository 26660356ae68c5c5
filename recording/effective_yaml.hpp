#pragma once

#include "recording/dive.hpp"
#include "recording/mcap/log_writer.hpp"

namespace reckon {

/// A recording's heading, with the rig and the settings as YAML that reads back to the same bits. `untracked`
/// are the cameras that the vehicle only records.
[[nodiscard]] mcap::LogHeading log_heading(const Rig& rig, const Settings& settings,
                                           const std::vector<SensorId>& untracked = {});

/// Fills in the dive's rig, settings and what is left out. `origin` stands where errors name a file.
void read_effective_yaml(const std::string& text, const std::string& origin, const DiveRequest& request,
                         Dive& dive);

}  // namespace reckon
