#pragma once

#include <filesystem>

#include "drivers/device_setup.hpp"

namespace reckon {

/// The `--set` assignments that put a stand-in in the place of a device's hardware: a pty or a socket at
/// `stand_in`, a loopback port, or the emulated camera library in `library_folder`.
[[nodiscard]] std::vector<std::string> rewire(const DeviceSetup& setup, const std::filesystem::path& stand_in,
                                              const std::filesystem::path& library_folder);

}  // namespace reckon
