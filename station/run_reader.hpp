#pragma once

#include <filesystem>

#include "station/recorded_vehicle.hpp"
#include "station/station.hpp"

namespace reckon::station {

/// Fills `vehicle` from the MCAP parts of one run of the service. Returns false if it was told to stop.
bool read_run(const std::vector<std::filesystem::path>& parts, RecordedVehicle& vehicle,
              const StopQuery& is_to_stop, const WarningHandler& warn);

}  // namespace reckon::station
