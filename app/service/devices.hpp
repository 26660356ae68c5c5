#pragma once

#include "common/input_error.hpp"
#include "config/vehicle.hpp"
#include "drivers/device.hpp"
#include "drivers/device_setup.hpp"

namespace reckon {

/// A vehicle's file with the command line's changes, and the sensors that its dive folders bring.
[[nodiscard]] Vehicle open_vehicle(const std::filesystem::path& file,
                                   const std::vector<std::string>& assignments, const WarningHandler& warn);

/// One for each of the vehicle's devices, sharing their parts.
[[nodiscard]] std::vector<DeviceSetup> device_setups(const Vehicle& vehicle);
[[nodiscard]] bool plays_dive_folder(const DeviceSetup& setup);

/// The driver that a device's keys ask for. `sink` and `warn` must outlive it.
[[nodiscard]] std::unique_ptr<Device> make_device(const DeviceSetup& setup, const Rig& rig, DeviceSink& sink,
                                                  const WarningHandler& warn);

}  // namespace reckon
