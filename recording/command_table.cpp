#include "recording/command_table.hpp"

#include <fmt/format.h>

#include "common/number_text.hpp"

namespace reckon {
namespace {

const std::vector<std::string_view>& command_columns() {
  static const std::vector<std::string_view> names = {"command", "sensor", "north_m_or_latitude_deg",
                                                      "east_m_or_longitude_deg", "sigma_m"};
  return names;
}

/// Returns the cause if the row is broken.
std::string parse_command_row(std::string_view line, OperatorCommand& command, std::string& sensor) {
  if (std::string cause = take_stamp(line, command_columns(), command.time_ns); !cause.empty()) return cause;
  const std::string_view name = take_field(line);
  const auto* kind = std::ranges::find(kCommandNames, name);
  if (kind == kCommandNames.end())
    return unknown_name("command", name, {kCommandNames.begin(), kCommandNames.end()});
  command.kind = static_cast<CommandKind>(kind - kCommandNames.begin());
  sensor = take_field(line);
  for (double* value : {&command.place.at(0), &command.place.at(1), &command.sigma_m}) {
    const std::string_view field = take_field(line);
    const auto number = parse_double(field);
    if (!number) return in_quotes(field) + " is not a number";
    *value = *number;
  }
  return std::string(command.fault());
}

}  // namespace

std::vector<OperatorCommand> read_commands(const std::filesystem::path& file, const Rig& rig,
                                           const std::vector<std::string>& left_out) {
  std::vector<OperatorCommand> commands;
  const auto take = [&](std::string_view line) -> std::string {
    OperatorCommand command;
    std::string sensor;
    if (std::string cause = parse_command_row(line, command, sensor); !cause.empty()) return cause;
    if (!commands.empty() && command.time_ns <= commands.back().time_ns) return "the stamps must rise";
    if (command.switches_sensor()) {
      if (std::ranges::count(left_out, sensor) > 0) return {};
      const auto id = rig.find(sensor);
      if (!id) return "the dive has no sensor " + in_quotes(sensor);
      command.sensor = *id;
    }
    commands.push_back(command);
    return {};
  };
  LineReader lines(file);
  while (const auto line = lines.next()) {
    if (const std::string cause = take(*line); !cause.empty()) throw InputError(lines.located(cause));
  }
  return commands;
}

std::string command_table(const std::vector<OperatorCommand>& commands, const Rig& rig) {
  std::string text = fmt::format("#timestamp_ns,{}\n", fmt::join(command_columns(), ","));
  for (const OperatorCommand& command : commands) {
    text += fmt::format("{},{},{},{},{},{}\n", command.time_ns,
                        kCommandNames.at(static_cast<std::size_t>(command.kind)),
                        command.switches_sensor() ? rig.sensors.at(command.sensor).name : "",
                        command.place[0], command.place[1], command.sigma_m);
  }
  return text;
}

}  // namespace reckon
