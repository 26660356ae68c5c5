#pragma once

#include <filesystem>

#include "station/recorded_vehicle.hpp"

namespace reckon::station {

[[nodiscard]] bool is_replay_result(const std::filesystem::path& folder);

/// Fills `vehicle` from the state.csv, map.ply and landmarks.csv that `reckon replay` wrote. Throws an
/// InputError.
void read_replay_result(const std::filesystem::path& folder, RecordedVehicle& vehicle);

}  // namespace reckon::station
