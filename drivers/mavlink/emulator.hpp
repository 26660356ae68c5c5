#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::mavlink {

/// ArduSub as far as its link goes. It wakes with slow streams, changes their rates on request, answers and
/// asks for time syncs, and takes an origin once. It steers by nothing that it is sent.
[[nodiscard]] std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup);

}  // namespace reckon::mavlink
