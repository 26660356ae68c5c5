#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "app/stop_signals.hpp"
#include "app/supervision/notifier.hpp"
#include "app/supervision/supervisor.hpp"
#include "app/supervision/warning_limiter.hpp"
#include "app/telemetry/outputs.hpp"
#include "app/transmit/outputs.hpp"
#include "common/host_clock.hpp"

namespace reckon {

void run_command(const RunArguments& arguments) {
  constexpr std::chrono::milliseconds kPoll{20};
  const StopSignals signals;
  // Shared, because a thread that hangs is left behind at the end.
  const auto limiter = std::make_shared<WarningLimiter>(print_warning);
  const WarningHandler warn = [limiter](const std::string& text) { limiter->warn(text, host_now_ns()); };
  Vehicle vehicle = open_vehicle(arguments.vehicle, arguments.assignments, print_warning);
  Supervisor supervisor(vehicle, warn);
  const std::string endpoints = fmt::format("{}", fmt::join(vehicle.service.endpoints, ", "));
  Service service(std::move(vehicle), warn);
  add_autopilot_and_nmea(service, warn);
  add_telemetry_and_acoustic(service, warn);
  print_notice("publishing on " + endpoints);
  while (service.count_subscriptions() < arguments.wait_for_subscribers) {
    if (signals.wait(kPoll)) return supervisor.discard_checkpoint();
  }
  supervisor.attach(service);
  service.start();
  while (!service.finished() && !signals.wait(kPoll)) limiter->release(host_now_ns());
  // This ends the watchdog, which must stay on if a thread has failed: the others may then hang.
  if (!service.finished()) notify_stopping();
  service.stop();
  supervisor.discard_checkpoint();
  limiter->release(kMaxTimeNs);
  print_notice("stopped");
}

}  // namespace reckon
