#pragma once

#include <map>
#include <span>

#include "common/input_error.hpp"
#include "drivers/device_status.hpp"

namespace reckon {

struct DeviceHealth {
  std::string_view name;
  std::uint64_t ring_overflows = 0;
  DeviceStatus status;
};

/// Tells the user when a device has a new problem, and when it is back. A problem that lasts is told once.
class DeviceLog {
 public:
  explicit DeviceLog(WarningHandler warn) : warn_(std::move(warn)) {}

  void note(std::span<const DeviceHealth> devices) {
    for (const DeviceHealth& device : devices) {
      std::vector<std::string>& told = told_[std::string(device.name)];
      const std::string problem(device.status.problem.view());
      if (problem.empty() && device.status.state == DeviceState::streaming && !told.empty()) {
        warn_(in_quotes(device.name) + " is back");
        told.clear();
      } else if (!problem.empty() && told.size() < kMaxProblemsTold &&
                 std::ranges::count(told, problem) == 0) {
        warn_(in_quotes(device.name) + ": " + problem);
        told.push_back(problem);
      }
    }
  }

 private:
  static constexpr std::size_t kMaxProblemsTold = 8;

  WarningHandler warn_;
  /// For each device, since it was last well.
  std::map<std::string, std::vector<std::string>> told_;
};

}  // namespace reckon
