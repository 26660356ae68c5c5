#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace reckon::telemetry {

/// One end's CURVE keys, each as 40 characters of Z85.
struct Keys {
  std::string secret_key;
  /// Public keys: for a vehicle, those of the stations that it admits; for a station, the vehicle's alone.
  std::vector<std::string> peers;
};

/// Throws an InputError if it is no key.
std::string public_key_of(const std::string& secret_key);

/// Reads a `vehicle.key` or `station.key` that `reckon keys` made. Throws an InputError.
Keys read_keys(const std::filesystem::path& file);

/// Makes `vehicle.key` in the folder unless it is there, and `STATION.key`, which the vehicle's then admits.
/// Only their owner can read them. Throws an InputError if the station's file exists.
void make_keys(const std::filesystem::path& folder, const std::string& station);

}  // namespace reckon::telemetry
