#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "app/stop_signals.hpp"

namespace reckon {

void run_command(const RunArguments& arguments) {
  constexpr std::chrono::milliseconds kPoll{20};
  const StopSignals signals;
  const Overrides overrides(arguments.assignments);
  Vehicle vehicle = load_vehicle(arguments.vehicle, overrides);
  adopt_recorded_sensors(vehicle, overrides, print_warning);
  std::vector<std::string> sections = vehicle.rig.sensor_names();
  sections.emplace_back("service");
  for (const DeviceEntry& device : vehicle.devices) sections.push_back(device.name());
  overrides.allow_sections(sections);

  const std::string endpoints = fmt::format("{}", fmt::join(vehicle.service.endpoints, ", "));
  Service service(std::move(vehicle), print_warning);
  print_notice("publishing on " + endpoints);
  while (service.count_subscriptions() < arguments.wait_for_subscribers) {
    if (signals.wait(kPoll)) return;
  }
  service.start();
  while (!service.finished() && !signals.wait(kPoll)) {
  }
  service.stop();
  print_notice("stopped");
}

}  // namespace reckon
