#include <CLI/CLI.hpp>
#include <iostream>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/stop_signals.hpp"
#include "common/input_error.hpp"
#include "station/station.hpp"

namespace {

constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;

/// Adds a subcommand that calls `command`, and returns it with the arguments that its options fill.
template <class Arguments>
std::pair<CLI::App&, Arguments&> add_command(CLI::App& app, const char* name, const char* job,
                                             void (*command)(const Arguments&)) {
  const auto arguments = std::make_shared<Arguments>();
  return {*app.add_subcommand(name, job)->callback([=] { command(*arguments); }), *arguments};
}

void add_set_option(CLI::App& command, std::vector<std::string>& assignments) {
  command
      .add_option("--set", assignments,
                  "Change a setting or a sensor's key, as in filter.horizon_s=1; or @FILE with one to a "
                  "line; repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_run(CLI::App& app) {
  auto [command, arguments] = add_command(app, "run", "The onboard service", reckon::run_command);
  command.add_option("VEHICLE", arguments.vehicle, "The vehicle's YAML file")->required();
  add_set_option(command, arguments.assignments);
  command
      .add_option("--wait-for-subscribers", arguments.wait_for_subscribers,
                  "Start only after this many subscriptions")
      ->check(CLI::Range(0, 1000));
}

void add_probe(CLI::App& app) {
  auto [command, arguments] = add_command(app, "probe", "Check which devices answer", reckon::probe_command);
  command.add_option("VEHICLE", arguments.vehicle, "The vehicle's YAML file")->required();
  add_set_option(command, arguments.assignments);
  command.add_option("--seconds", arguments.duration_s, "How long to listen")
      ->capture_default_str()
      ->check(CLI::Range(0.1, 3600.0));
}

void add_emulate(CLI::App& app) {
  auto [command, arguments] = add_command(
      app, "emulate", "Play a vehicle's devices from a dive, byte for byte", reckon::emulate_command);
  command.add_option("VEHICLE", arguments.vehicle, "The vehicle's YAML file")->required();
  command.add_option("DIVE", arguments.dive, "A dive folder or a recording")->required();
  add_set_option(command, arguments.assignments);
  auto* rewire =
      command.add_option("--rewire", arguments.rewire, "Put stand-ins for all links in this folder")
          ->type_name("FOLDER");
  command.add_flag("--real-ports", arguments.real_ports, "Play on the serial ports that the links name")
      ->excludes(rewire);
  command.add_option("--fault", arguments.faults, "unplug, silence, garble or stall a device; repeatable")
      ->type_name("DEVICE:KIND:FROM_S:DURATION_S")
      ->allow_extra_args(false);
  command
      .add_option("--reference", arguments.reference,
                  "Write the dive's reference here, on this computer's clock")
      ->type_name("FILE");
}

void station_command(const reckon::station::Options& options) {
  const reckon::StopSignals signals;
  const auto is_to_stop = [&](std::chrono::milliseconds wait) { return signals.wait(wait); };
  reckon::station::run_station(options, is_to_stop, reckon::print_warning);
}

void add_station(CLI::App& app) {
  auto [command, options] = add_command(app, "station", "Serve the surface station's page", station_command);
  command.add_option(
      "SOURCE", options.sources,
      "A vehicle's telemetry, as ENDPOINT[,key=FILE][,name=NAME][,acoustic=ID]; a recording; or "
      "the output of a replay");
  command.add_option("--key", options.key, "The station's key, for vehicles that are given none")
      ->type_name("FILE");
  command
      .add_option("--acoustic", options.acoustic_links,
                  "A modem's serial port, or udp://ADDRESS:PORT to listen on; repeatable")
      ->type_name("LINK")
      ->allow_extra_args(false);
  command.add_option("--baud", options.baud, "Of the modems' serial ports")
      ->capture_default_str()
      ->check(CLI::Range(50, 4'000'000));
  command.add_option("--listen", options.listen, "Where to serve the page; port 0 takes a free one")
      ->type_name("ADDRESS:PORT")
      ->capture_default_str();
  command.add_option("--allow-host", options.host_names, "A name that browsers reach it by; repeatable")
      ->type_name("NAME")
      ->allow_extra_args(false);
  command.add_flag("--token", options.token, "Require the printed address's token on loopback too");
  command.add_option("--stale-after", options.stale_after_s, "Seconds after which a pose is stale")
      ->capture_default_str()
      ->check(CLI::Range(0.5, 3600.0));
  command
      .add_option("--acoustic-stale-after", options.acoustic_stale_after_s, "The same for an acoustic status")
      ->capture_default_str()
      ->check(CLI::Range(0.5, 86400.0));
}

void add_replay(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "replay", "Run the estimator on a recording", reckon::replay_command);
  command
      .add_option("DIVE", arguments.dive,
                  "A dive folder, an .mcap file, or the folder of a recording's parts")
      ->required();
  command.add_option("-o,--out", arguments.out, "The folder for the results")->required();
  command.add_option("--without", arguments.without, "Leave a sensor out; repeatable")
      ->type_name("NAME")
      ->allow_extra_args(false);
  add_set_option(command, arguments.assignments);
  command.add_flag("--odometry-only", arguments.odometry_only, "Skip mapping, smoothing and the report");
  command.add_option("--load-map", arguments.load_map, "Relocalise in a saved map, and add to it")
      ->type_name("FILE");
  command.add_option("--save-map", arguments.save_map, "Save the landmarks' map for a later dive")
      ->type_name("FILE");
}

void add_convert(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "convert", "Convert between recordings", reckon::convert_command);
  command
      .add_option("IN", arguments.in, "A dive folder, a recording, an XTF file, or a raw PD0 or MIP capture")
      ->required();
  command.add_option("OUT", arguments.out, "An .mcap file; or, without an extension, a dive folder")
      ->required();
}

void add_simulate(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "simulate", "Make a synthetic dive with its reference", reckon::simulate_command);
  command.add_option("SCENARIO", arguments.scenario, "The scenario's YAML file")->required();
  command.add_option("-o,--out", arguments.out, "The dive folder to write")->required();
  command.add_option("--seed", arguments.seed, "In place of the scenario's seed")
      ->check(CLI::Range(0.0, 1e15));
}

void add_evaluate(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "evaluate", "Score a trajectory against a reference", reckon::evaluate_command);
  command.add_option("REFERENCE", arguments.reference, "A TUM file")->required();
  command.add_option("ESTIMATE", arguments.estimate, "A TUM file")->required();
  command.add_option("--align", arguments.align, "Fit the estimate to the reference first")
      ->check(CLI::IsMember({"none", "rigid", "similarity"}));
  command.add_flag("--horizontal", arguments.horizontal, "North and east only");
  command.add_option("--after", arguments.after_s, "Skip the reference's first seconds")
      ->check(CLI::Range(0.0, 1e9));
  command
      .add_option("--segment", arguments.segment_m,
                  "Metres over which the relative error is taken (a tenth of the distance)")
      ->check(CLI::Range(0.0, 1e9));
}

void add_keys(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "keys", "Make the keys for a vehicle and a surface station", reckon::keys_command);
  command.add_option("FOLDER", arguments.folder, "Where vehicle.key is, or is to be made")->required();
  command.add_option("--station", arguments.station, "The new station's name, and its file's")
      ->capture_default_str();
}

void add_echo(CLI::App& app) {
  auto [command, arguments] =
      add_command(app, "echo", "Print a topic as lines of JSON", reckon::echo_command);
  command.add_option("TOPIC", arguments.topic, "pose, smoothed or health")->capture_default_str();
  command.add_option("--endpoint", arguments.endpoint, "Where the service publishes, if not at its default");
  command.add_option("-n,--count", arguments.count, "Stop after this many messages");
  command.add_option("--timeout", arguments.timeout_s, "Fail after this many seconds without one")
      ->check(CLI::Range(0.0, 1e9));
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Real-time navigation for underwater vehicles", "reckon");
  app.set_version_flag("--version", "reckon " RECKON_VERSION);
  app.require_subcommand(0, 1);
  for (const auto add : {add_run, add_station, add_probe, add_keys, add_emulate, add_replay, add_convert,
                         add_simulate, add_evaluate, add_echo})
    add(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitBadInput;
  }
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return kExitBadInput;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return parse_and_run(argc, argv);
  } catch (const reckon::InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return kExitBadInput;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return kExitFailed;
  }
}
