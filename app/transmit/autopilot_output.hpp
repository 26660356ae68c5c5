#pragma once

#include "app/service/output.hpp"
#include "common/input_error.hpp"
#include "drivers/device_setup.hpp"

namespace reckon {

/// From the section `autopilot`. `shared` holds the parts of the running `devices`, one of which may lend its
/// link.
[[nodiscard]] std::unique_ptr<Output> make_autopilot_output(const YamlValue& keys,
                                                            const std::vector<DeviceSetup>& devices,
                                                            SharedParts& shared,
                                                            const std::optional<Geodetic>& origin,
                                                            bool is_live, const WarningHandler& warn);

}  // namespace reckon
