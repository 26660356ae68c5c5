#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "app/stop_signals.hpp"
#include "app/telemetry/outputs.hpp"
#include "app/transmit/outputs.hpp"

namespace reckon {

void run_command(const RunArguments& arguments) {
  constexpr std::chrono::milliseconds kPoll{20};
  const StopSignals signals;
  Vehicle vehicle = open_vehicle(arguments.vehicle, arguments.assignments, print_warning);
  const std::string endpoints = fmt::format("{}", fmt::join(vehicle.service.endpoints, ", "));
  Service service(std::move(vehicle), print_warning);
  add_telemetry_and_acoustic(service, print_warning);
  add_autopilot_and_nmea(service, print_warning);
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
