#include "app/telemetry/command_desk.hpp"

#include <fmt/format.h>

namespace reckon {
namespace {

std::string command_in_words(const telemetry::Command& command) {
  const std::string_view name = kCommandNames.at(static_cast<std::size_t>(command.kind));
  switch (command.kind) {
    case CommandKind::set_position:
      return fmt::format("{} {} {} within {} m", name, command.north_m, command.east_m, command.sigma_m);
    case CommandKind::give_fix:
      return fmt::format("{} {} {} within {} m", name, command.place.latitude_deg,
                         command.place.longitude_deg, command.sigma_m);
    case CommandKind::sensor_off:
    case CommandKind::sensor_on:
      return fmt::format("{} {}", name, in_quotes(command.sensor));
    default:
      return std::string(name);
  }
}

}  // namespace

void CommandDesk::take(const telemetry::Server::Given& given) {
  OperatorCommand command;
  std::string refusal = translate(given.command, command);
  if (refusal.empty() && under_way_.size() == StationLinks::kCommandsUnderWay)
    refusal = "the filter has yet to take earlier commands";
  if (refusal.empty() && !links_.commands.push(command)) refusal = "the filter is busy";
  if (!refusal.empty()) {
    server_.answer(given.key, refusal);
    return;
  }
  under_way_.push_back(given);
  links_.filter_bell->ring();
}

void CommandDesk::answer() {
  for (; const std::string_view* refusal = links_.refusals.front(); links_.refusals.pop()) {
    server_.answer(under_way_.front().key, std::string(*refusal));
    if (refusal->empty()) tell_("a station has commanded " + command_in_words(under_way_.front().command));
    under_way_.pop_front();
  }
}

std::string CommandDesk::translate(const telemetry::Command& given, OperatorCommand& command) const {
  command.kind = given.kind;
  if (given.kind == CommandKind::set_position) {
    command.place = {given.north_m, given.east_m};
    command.sigma_m = given.sigma_m;
  } else if (given.kind == CommandKind::give_fix) {
    command.place = {given.place.latitude_deg, given.place.longitude_deg};
    command.sigma_m = given.sigma_m;
  } else if (command.switches_sensor()) {
    const auto id = rig_.find(given.sensor);
    if (!id) {
      const std::vector<std::string> names = rig_.sensor_names();
      return unknown_name("sensor", given.sensor, {names.begin(), names.end()});
    }
    if (id == rig_.second_camera()) return "the second camera of a pair is switched with the first";
    command.sensor = *id;
  }
  return std::string(command.fault());
}

}  // namespace reckon
