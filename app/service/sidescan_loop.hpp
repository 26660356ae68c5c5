#pragma once

#include "app/service/sidescan_links.hpp"
#include "common/input_error.hpp"
#include "drivers/device.hpp"

namespace reckon {

/// The detector's thread: from pings to sightings, which reach the filter through `sink` as a device's would.
/// After a stop is requested and the bell rung, it empties the rings and returns.
void run_sidescan_loop(const std::stop_token& stop, const Rig& rig, SidescanLinks& links, DeviceSink& sink,
                       const WarningHandler& warn);

}  // namespace reckon
