#include <fmt/format.h>

#include <deque>
#include <future>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/probe/tally.hpp"
#include "app/service/devices.hpp"
#include "app/stop_signals.hpp"
#include "common/host_clock.hpp"
#include "common/sample_table.hpp"
#include "drivers/driver.hpp"

namespace reckon {
namespace {

void print_sensor(const AttachedSensor& sensor, const Tally::SensorTally& tally) {
  fmt::print("    {:<12}", in_quotes(sensor.name));
  if (tally.count == 0) {
    fmt::print("no measurement{}\n", sensor.type == SensorType::fix ? "; does the antenna see the sky?" : "");
    return;
  }
  const SampleRow row = to_row(tally.last.sample);
  const auto values = std::span(row).first(column_names(sensor.type).size());
  fmt::print("{:6.1f} Hz", tally.rate_hz());
  if (!values.empty()) fmt::print("   last {:.7g}", fmt::join(values, " "));
  if (tally.count > 2 && tally.rate_hz() < 0.8 * sensor.rate_hz)
    fmt::print("; slower than its rate_hz of {:g}", sensor.rate_hz);
  if (tally.lost > 0) fmt::print("; {} lost", tally.lost);
  if (tally.usable == 0)
    fmt::print("{}", sensor.type == SensorType::dvl ? "; no bottom lock, as is normal in air"
                                                    : "; no value is possible");
  fmt::print("\n");
}

/// Returns whether it answers.
bool print_device(const DeviceSetup& setup, Tally& tally) {
  const DeviceStatus& status = tally.status;
  const bool answers = status.state == DeviceState::streaming && status.interruptions == 0;
  const char* verdict = answers ? "ok" : status.interruptions > 0 ? "UNSTEADY" : "NO ANSWER";
  const auto link = setup.keys.find("link");
  fmt::print("{}: {}  ({}{}){}{}\n", in_quotes(setup.name()), verdict, setup.keys.require("driver").text(),
             link ? " on " + in_quotes(link->text()) : "", status.identity.empty() ? "" : "  ",
             status.identity.view());
  if (answers) {
    for (const AttachedSensor& sensor : setup.sensors) print_sensor(sensor, tally.sensors[sensor.id]);
  }
  if (!status.problem.empty()) fmt::print("    problem: {}\n", status.problem.view());
  if (status.bad_frames > 0)
    fmt::print("    {} of {} frames were damaged\n", status.bad_frames,
               status.bad_frames + status.good_frames);
  if (!answers && !plays_dive_folder(setup)) fmt::print("    check: {}\n", checked_driver(setup).advice);
  return answers;
}

}  // namespace

void probe_command(const ProbeArguments& arguments) {
  const StopSignals signals;
  const WarningHandler warn = print_warning;
  const Vehicle vehicle = open_vehicle(arguments.vehicle, arguments.assignments, warn);
  const std::vector<DeviceSetup> setups = device_setups(vehicle);
  std::deque<Tally> tallies;
  std::vector<std::unique_ptr<Device>> devices(setups.size());
  for (std::size_t k = 0; k < setups.size(); ++k)
    devices[k] = make_device(setups[k], vehicle.rig, tallies.emplace_back(vehicle.rig), warn);

  std::stop_source stop;
  std::vector<std::future<void>> runs(devices.size());
  for (std::size_t k = 0; k < devices.size(); ++k) {
    runs[k] = std::async(std::launch::async, [&, k] { devices[k]->run(stop.get_token(), tallies[k]); });
  }
  {
    ProgressBar bar("listening");
    const TimeNs begun_ns = host_now_ns();
    for (double share = 0; share < 1 && !signals.wait(std::chrono::milliseconds(50)); bar.show(share)) {
      share = to_seconds(host_now_ns() - begun_ns) / arguments.duration_s;
    }
  }
  stop.request_stop();
  for (std::future<void>& run : runs) run.get();

  int failed = 0;
  for (std::size_t k = 0; k < setups.size(); ++k) failed += print_device(setups[k], tallies[k]) ? 0 : 1;
  (void)std::fflush(stdout);
  if (failed > 0)
    throw std::runtime_error(fmt::format("{} of {} devices do not answer steadily", failed, setups.size()));
}

}  // namespace reckon
