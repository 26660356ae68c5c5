#pragma once

#include <filesystem>

#include "app/replay/summary.hpp"
#include "common/input_error.hpp"

namespace reckon {

struct ReplayOptions {
  std::filesystem::path dive;
  std::filesystem::path out;
  std::vector<std::string> without;
  std::vector<std::string> assignments;
  bool odometry_only = false;
  /// Each is empty if it is not wanted.
  std::filesystem::path load_map;
  std::filesystem::path save_map;
};

/// Runs the estimator over a recording and writes the outputs. Bad input leaves earlier ones as they were.
ReplaySummary replay(const ReplayOptions& options, const WarningHandler& warn);

}  // namespace reckon
