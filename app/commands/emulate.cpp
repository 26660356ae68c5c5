#include <fmt/format.h>

#include <deque>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/service/devices.hpp"
#include "app/stop_signals.hpp"
#include "common/host_clock.hpp"
#include "common/sample_table.hpp"
#include "drivers/emulation/emulated_device.hpp"
#include "drivers/emulation/rewire.hpp"
#include "recording/dive.hpp"
#include "recording/tum.hpp"

namespace reckon {
namespace {

namespace fs = std::filesystem;

/// The vehicle's device and sensor that a sensor of the dive plays.
struct Route {
  std::size_t device = 0;
  SensorId sensor = 0;
};

std::vector<std::optional<Route>> routes_for(const Vehicle& vehicle, const Rig& dive) {
  std::vector<std::optional<Route>> routes(dive.sensors.size());
  for (std::size_t device = 0; device < vehicle.devices.size(); ++device) {
    for (const SensorId id : vehicle.devices[device].sensors) {
      const Sensor& wanted = vehicle.rig.sensors[id];
      const auto found = dive.find(wanted.name);
      if (!found) {
        print_warning("the dive has no sensor " + in_quotes(wanted.name));
        continue;
      }
      const Sensor& recorded = dive.sensors[*found];
      if (recorded.type != wanted.type) {
        vehicle.devices[device].keys.fail(
            fmt::format("its sensor {} is of type {}, but in the dive of type {}", in_quotes(wanted.name),
                        name_of(wanted.type), name_of(recorded.type)));
      }
      const Pose difference = wanted.T_body_sensor.inverse() * recorded.T_body_sensor;
      if (difference.translation.norm() > 0.01 || difference.rotation.vec().norm() > 0.005) {
        print_warning(in_quotes(wanted.name) +
                      " is mounted otherwise in the dive; its measurements are played as they are");
      }
      if (wanted.camera.width != recorded.camera.width || wanted.camera.height != recorded.camera.height)
        print_warning(in_quotes(wanted.name) + " has another resolution in the dive");
      routes[*found] = {device, id};
    }
  }
  if (std::ranges::count(routes, true, &std::optional<Route>::has_value) == 0) {
    throw InputError("the dive has none of the vehicle's sensors; they are matched by name");
  }
  return routes;
}

/// A triggered camera has its own latency, and needs each image by the time that it is exposed.
Dive open_dive_for(const Vehicle& vehicle, const fs::path& path) {
  std::vector<std::string> assignments;
  for (const DeviceEntry& device : vehicle.devices) {
    if (!device.keys.find("trigger")) continue;
    for (const SensorId id : device.sensors) {
      const std::string& name = vehicle.rig.sensors[id].name;
      if (name.find('=') == std::string::npos && !name.starts_with('@'))
        assignments.push_back(name + ".latency_s=0");
    }
  }
  return open_dive(path, {.overrides = Overrides(assignments), .all_types = true}, print_warning);
}

/// Beside the program where it was built, and in PREFIX/lib/reckon once it is installed.
fs::path stand_in_library_folder() {
  const fs::path beside = fs::canonical("/proc/self/exe").parent_path();
  const fs::path installed = beside.parent_path() / "lib/reckon";
  return fs::is_directory(installed) ? installed : beside;
}

std::vector<std::string> stand_in_assignments(const Vehicle& vehicle, const fs::path& folder) {
  make_output_folder(folder);
  std::vector<std::string> all;
  int number = 0;
  for (const DeviceSetup& setup : device_setups(vehicle)) {
    const fs::path stand_in = fs::absolute(folder) / fmt::format("device{}", number++);
    for (std::string& line : rewire(setup, stand_in, stand_in_library_folder()))
      all.push_back(std::move(line));
  }
  return all;
}

void write_shifted_reference(const fs::path& from, const fs::path& to, TimeNs shift_ns) {
  TumReader reader(from, print_warning);
  TumWriter writer(to);
  while (const auto pose = reader.next()) writer.write({pose->time_ns + shift_ns, pose->T_world_body});
  writer.commit();
}

FaultKind fault_at(const std::vector<Fault>& faults, const std::string& device, double time_s) {
  for (const Fault& fault : faults) {
    if (fault.device == device && fault.from_s <= time_s && time_s < fault.from_s + fault.duration_s)
      return fault.kind;
  }
  return FaultKind::none;
}

void wait_for_hosts(const std::deque<EmulatedDevice>& devices, TimeNs until_ns) {
  std::vector<pollfd> watched;
  for (const EmulatedDevice& device : devices) device.watch(watched);
  const timespec wait{0, static_cast<long>(std::clamp<TimeNs>(until_ns - host_now_ns(), 0, 20'000'000))};
  ::ppoll(watched.data(), watched.size(), &wait, nullptr);
}

}  // namespace

void emulate_command(const EmulateArguments& arguments) {
  const StopSignals signals;
  Vehicle vehicle = open_vehicle(arguments.vehicle, arguments.assignments, print_warning);
  std::vector<std::string> stand_ins;
  if (!arguments.rewire.empty()) {
    stand_ins = stand_in_assignments(vehicle, arguments.rewire);
    std::vector<std::string> assignments = arguments.assignments;
    assignments.insert(assignments.end(), stand_ins.begin(), stand_ins.end());
    vehicle = open_vehicle(arguments.vehicle, assignments, print_warning);
  }
  std::vector<std::string_view> names;
  for (const DeviceEntry& device : vehicle.devices) names.emplace_back(device.name());
  std::vector<Fault> faults;
  for (const std::string& text : arguments.faults) faults.push_back(parse_fault(text, names));

  const Dive dive = open_dive_for(vehicle, arguments.dive);
  const auto routes = routes_for(vehicle, dive.rig);
  const auto rows = dive.read({print_warning});
  std::optional<Arrival> row = rows->next();
  if (!row) throw InputError(arguments.dive, 0, "it holds no measurement");
  if (!arguments.reference.empty() && !dive.reference)
    throw InputError(arguments.dive, 0, "it has no reference.tum");

  std::deque<EmulatedDevice> devices;
  for (const DeviceSetup& setup : device_setups(vehicle))
    devices.emplace_back(setup, arguments.real_ports, host_now_ns());
  const TimeNs begun_ns = host_now_ns();
  const TimeNs shift_ns = begun_ns - row->measurement.time_ns;
  if (dive.reference && !arguments.reference.empty())
    write_shifted_reference(*dive.reference, arguments.reference, shift_ns);
  if (!arguments.rewire.empty()) {
    const fs::path file = fs::path(arguments.rewire) / "links";
    write_whole_file(file, fmt::format("{}\n", fmt::join(stand_ins, "\n")));
    print_notice("give `reckon run` or `probe` the option --set @" + file.string());
  }
  print_notice(fmt::format("the dive begins at {} ns on this computer's monotonic clock", begun_ns));

  ProgressBar bar("emulating");
  while (row && !signals.wait({})) {
    const TimeNs now_ns = host_now_ns();
    for (std::size_t k = 0; k < devices.size(); ++k) {
      devices[k].set_fault(fault_at(faults, vehicle.devices[k].name(), to_seconds(now_ns - begun_ns)),
                           now_ns);
    }
    for (; row && row->arrival_ns + shift_ns <= now_ns; row = rows->next()) {
      const auto& route = routes[row->measurement.sensor];
      if (!route) continue;
      const Measurement played{row->measurement.time_ns + shift_ns, route->sensor, row->measurement.sample};
      devices[route->device].measure({row->arrival_ns + shift_ns, played, row->image, nullptr, row->ping},
                                     now_ns);
    }
    TimeNs due_ns = row ? row->arrival_ns + shift_ns : now_ns;
    for (EmulatedDevice& device : devices) due_ns = std::min(due_ns, device.step(host_now_ns()));
    bar.show(rows->progress());
    wait_for_hosts(devices, due_ns);
  }
}

}  // namespace reckon
