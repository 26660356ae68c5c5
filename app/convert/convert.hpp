#pragma once

#include <filesystem>

#include "common/input_error.hpp"

namespace reckon {

struct Conversion {
  /// Each sensor's name and how many measurements it has.
  std::vector<std::pair<std::string, std::uint64_t>> rows;
  /// Its mountings and noise figures are then placeholders.
  bool from_capture = false;
};

/// `out` appears whole or not at all, and never in the place of anything but an empty folder.
Conversion convert(const std::filesystem::path& in, std::filesystem::path out, const WarningHandler& warn);

}  // namespace reckon
