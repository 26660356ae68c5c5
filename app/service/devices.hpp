#pragma once

#include "common/input_error.hpp"
#include "config/vehicle.hpp"
#include "drivers/device.hpp"

namespace reckon {

/// Gives each `dive_folder` device that no sensor names the sensors of its folder, and the vehicle that
/// folder's origin and start where it has none of its own.
void adopt_recorded_sensors(Vehicle& vehicle, const Overrides& overrides, const WarningHandler& warn);

/// The driver that a device's keys ask for. `sink` and `warn` must outlive it.
[[nodiscard]] std::unique_ptr<Device> make_device(const DeviceEntry& entry, const Rig& rig, DeviceSink& sink,
                                                  const WarningHandler& warn);

}  // namespace reckon
