#pragma once

#include "drivers/device.hpp"
#include "drivers/device_setup.hpp"

namespace reckon::zeromq {

/// Binds a PULL socket at the key `endpoint`, for any number of senders.
[[nodiscard]] std::unique_ptr<Device> make_pull_device(const DeviceSetup& setup);

}  // namespace reckon::zeromq
