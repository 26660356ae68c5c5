#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace reckon {

// One function for each subcommand. Bad input is an InputError; any other exception is a failure.

struct RunArguments {
  std::string vehicle;
  std::vector<std::string> assignments;
  int wait_for_subscribers = 0;
};
void run_command(const RunArguments& arguments);

struct ProbeArguments {
  std::string vehicle;
  std::vector<std::string> assignments;
  double duration_s = 8;
};
void probe_command(const ProbeArguments& arguments);

struct EmulateArguments {
  std::string vehicle;
  std::string dive;
  std::vector<std::string> assignments;
  std::vector<std::string> faults;
  std::string rewire;
  std::string reference;
  bool real_ports = false;
};
void emulate_command(const EmulateArguments& arguments);

struct ReplayArguments {
  std::string dive;
  std::string out;
  std::vector<std::string> without;
  std::vector<std::string> assignments;
  bool odometry_only = false;
  std::string load_map;
  std::string save_map;
};
void replay_command(const ReplayArguments& arguments);

struct ConvertArguments {
  std::string in;
  std::string out;
};
void convert_command(const ConvertArguments& arguments);

struct SimulateArguments {
  std::string scenario;
  std::string out;
  std::optional<std::uint64_t> seed;
};
void simulate_command(const SimulateArguments& arguments);

struct EvaluateArguments {
  std::string reference;
  std::string estimate;
  std::string align = "none";
  bool horizontal = false;
  double after_s = 0;
  double segment_m = 0;
};
void evaluate_command(const EvaluateArguments& arguments);

struct KeysArguments {
  std::string folder;
  std::string station = "station";
};
void keys_command(const KeysArguments& arguments);

struct EchoArguments {
  std::string topic = "pose";
  /// Empty for the service's default.
  std::string endpoint;
  std::uint64_t count = 0;
  double timeout_s = 0;
};
void echo_command(const EchoArguments& arguments);

}  // namespace reckon
