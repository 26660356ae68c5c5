#pragma once

#include <memory>

#include "common/time.hpp"
#include "support/process.hpp"

namespace reckon::test {

/// One of the shipped vehicles on emulated devices, in a simulated dive that begins with a few seconds at
/// rest.
class Loop {
 public:
  /// A `vehicle_name` that is an absolute path, less its ".yaml", is a vehicle of the tests' own.
  /// `sensors` is the scenario's block of that name. The dive has no scene, and so no images.
  Loop(const std::string& vehicle_name, double duration_s, const std::string& sensors = "");
  /// `scenario` is all of one but its `vehicle`.
  Loop(const std::string& vehicle_name, const std::string& scenario);

  /// Returns once the devices are there.
  void emulate(const std::vector<std::string>& options = {});
  /// `reckon COMMAND` on the vehicle, with every link leading to the emulator.
  [[nodiscard]] std::vector<std::string> command(const std::string& name,
                                                 const std::vector<std::string>& options = {}) const;
  [[nodiscard]] std::string endpoint() const { return "ipc://" + (temp / "service").string(); }
  [[nodiscard]] std::vector<std::string> device_names() const;

  TempDir temp;
  fs::path vehicle;
  fs::path dive = temp / "dive";
  /// The dive's reference, on the host's clock.
  fs::path reference = temp / "reference.tum";
  TimeNs begun_ns = 0;
  std::unique_ptr<Process> emulator;
};

}  // namespace reckon::test
