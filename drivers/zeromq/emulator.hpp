#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::zeromq {

/// A user's program on the same computer, which pushes a dive's measurements with the host's stamps.
[[nodiscard]] std::unique_ptr<Emulator> make_sender_emulator(const DeviceSetup& setup);

}  // namespace reckon::zeromq
