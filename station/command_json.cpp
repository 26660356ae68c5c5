#include "station/command_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/input_error.hpp"

namespace reckon::station {
namespace {

double number_within(const Json& given, const char* key, double min, double max) {
  const auto found = given.find(key);
  const double value = found != given.end() && found->is_number() ? found->get<double>() : NAN;
  if (value >= min && value <= max) return value;
  throw InputError(fmt::format("{} must be a number from {} to {}", key, min, max));
}

std::string text_at(const Json& given, const char* key) {
  const auto found = given.find(key);
  if (found == given.end() || !found->is_string()) throw InputError(fmt::format("{} must be text", key));
  return found->get<std::string>();
}

}  // namespace

telemetry::Command parse_command(const std::string& text) {
  const Json given = Json::parse(text, nullptr, false);
  if (!given.is_object()) throw InputError("a command must be a JSON object");
  const std::string name = text_at(given, "kind");
  const auto* const named = std::ranges::find(kCommandNames, name);
  if (named == kCommandNames.end()) {
    throw InputError(unknown_name("command", name, {kCommandNames.begin(), kCommandNames.end()}));
  }
  telemetry::Command command;
  command.kind = static_cast<CommandKind>(named - kCommandNames.begin());
  if (command.kind == CommandKind::sensor_off || command.kind == CommandKind::sensor_on) {
    command.sensor = text_at(given, "sensor");
  } else if (command.kind == CommandKind::set_position) {
    command.north_m = number_within(given, "north_m", -kFarthestCommandedM, kFarthestCommandedM);
    command.east_m = number_within(given, "east_m", -kFarthestCommandedM, kFarthestCommandedM);
  } else if (command.kind == CommandKind::give_fix) {
    command.place = {number_within(given, "latitude_deg", -90, 90),
                     number_within(given, "longitude_deg", -180, 180)};
  }
  if (command.kind == CommandKind::set_position || command.kind == CommandKind::give_fix)
    command.sigma_m = number_within(given, "sigma_m", 0.01, 10'000);
  return command;
}

Json describe_command(const telemetry::Command& command) {
  return {{"kind", kCommandNames.at(static_cast<std::size_t>(command.kind))},
          {"sensor", command.sensor},
          {"north_m", command.north_m},
          {"east_m", command.east_m},
          {"latitude_deg", command.place.latitude_deg},
          {"longitude_deg", command.place.longitude_deg},
          {"sigma_m", command.sigma_m}};
}

}  // namespace reckon::station
