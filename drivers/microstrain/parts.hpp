// What the driver's entry is made of.
#pragma once

#include "drivers/driver.hpp"

namespace reckon::microstrain {

[[nodiscard]] std::unique_ptr<Protocol> make_protocol(const DeviceSetup& setup, DeviceSink& sink);
[[nodiscard]] std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup);
[[nodiscard]] std::optional<Capture> read_capture(Bytes file);

}  // namespace reckon::microstrain
