#include "drivers/teledyne/settings.hpp"

#include <cctype>

namespace reckon::teledyne {
namespace {

bool flag_or(const YamlValue& keys, std::string_view key, bool fallback) {
  const auto value = keys.find(key);
  return value ? value->flag() : fallback;
}

template <class Choice>
void choose(const YamlValue& keys, std::string_view key, const std::vector<std::string_view>& names,
            Choice& choice) {
  if (const auto value = keys.find(key)) choice = static_cast<Choice>(value->one_of(names));
}

std::string read_command(const YamlValue& value) {
  std::string text = value.text();
  if (text.size() < 2 || text.size() > kMaxCommandBytes ||
      std::ranges::any_of(text, [](char c) { return c < ' ' || c > '~' || c == '>'; })) {
    value.fail("expected one command of 2 to 60 plain characters, such as BX00120");
  }
  std::string name;
  for (const char c : text) {
    if (c != '#' && c != ' ' && name.size() < 2) name += static_cast<char>(std::toupper(c));
  }
  if (name == "CK") value.fail("to write the unit's memory, set 'store: true'");
  if (name == "CB") value.fail("the key 'baud' sets the baud rate");
  if (name == "CS") value.fail("the driver starts the pinging itself, after these commands");
  return text;
}

void read_dialogue_keys(const YamlValue& keys, Settings& settings) {
  settings.listen_only = flag_or(keys, "listen_only", false);
  for (const char* key :
       {"commands", "store", "factory_reset", "sensor_sources", "salinity_ppt", "max_altitude_m"}) {
    if (const auto value = keys.find(key); value && settings.listen_only)
      value->fail("with 'listen_only' nothing is sent to the unit");
  }
  settings.factory_reset = flag_or(keys, "factory_reset", true);
  settings.store = flag_or(keys, "store", false);
  choose(keys, "format", {"pd0", "pd4", "pd5", "pd6"}, settings.format);
  choose(keys, "coordinates", {"beam", "instrument", "ship", "earth"}, settings.coordinates);
  settings.levelled = flag_or(keys, "tilts", settings.coordinates == Coordinates::earth);
  settings.interval_s = keys.number_or("interval_s", 0, {0, 59});
  settings.silence_s = keys.number_or("silence_s", std::max(2.0, 2.5 * settings.interval_s), {0.5, 600});
  settings.reply_s = keys.number_or("reply_s", 1, {0.5, 30});
  if (const auto value = keys.find("max_altitude_m")) settings.max_altitude_m = value->number({1, 6000});
  if (const auto value = keys.find("salinity_ppt")) settings.salinity_ppt = value->integer({0, 40});
  if (const auto value = keys.find("sensor_sources")) {
    const std::string& digits = settings.sensor_sources = value->text();
    if (digits.size() < 7 || digits.size() > 8 || digits.find_first_not_of("0123456789") != std::string::npos)
      value->fail("expected the 7 or 8 digits of the command EZ");
  }
  if (const auto list = keys.find("commands")) {
    for (const YamlValue& item : list->items()) settings.commands.push_back(read_command(item));
  }
  if (const auto value = keys.find("baud")) {
    settings.baud = static_cast<int>(value->integer({1, 1e8}));
    if (std::ranges::count(kBauds, settings.baud) == 0) value->fail("these units take 300 to 115200 baud");
  }
}

void read_geometry_keys(const YamlValue& keys, Settings& settings) {
  Head& head = settings.head;
  head.beam_angle_rad = kDegreeRad * keys.number_or("beam_angle_deg", 30, {10, 45});
  head.alignment_rad = kDegreeRad * keys.number_or("alignment_deg", 0, {-179.99, 180});
  head.concave = flag_or(keys, "concave", false);
  choose(keys, "looking", {"down", "up"}, head.looks_up);
  settings.looking_is_given = keys.find("looking").has_value();

  SolutionSettings& solution = settings.solution;
  solution.three_beams = flag_or(keys, "three_beams", true);
  solution.max_error_velocity_m_s = keys.number_or("max_error_velocity_m_s", 1, {0.001, 100});
  solution.water_pa_per_m = 9.80665 * keys.number_or("water_density_kg_m3", 1025, {900, 1300});
  choose(keys, "tilts_of", {"ship", "instrument"}, solution.tilts_of_instrument);
  choose(keys, "transducer", {"piston", "phased_array"}, solution.phased_array);
  if (const auto value = keys.find("sound_speed_m_s")) {
    solution.sound_speed_m_s = value->number({1300, 1700});
    if (!keys.find("transducer")) value->fail("the correction needs 'transducer': piston or phased_array");
  }
}

}  // namespace

std::vector<std::string_view> setting_keys() {
  return {"link",
          "baud",
          "delay_s",
          "silence_s",
          "reply_s",
          "listen_only",
          "factory_reset",
          "store",
          "format",
          "coordinates",
          "tilts",
          "interval_s",
          "max_altitude_m",
          "salinity_ppt",
          "sensor_sources",
          "commands",
          "beam_angle_deg",
          "alignment_deg",
          "concave",
          "looking",
          "three_beams",
          "max_error_velocity_m_s",
          "water_density_kg_m3",
          "tilts_of",
          "transducer",
          "sound_speed_m_s",
          "emulated_model"};
}

Settings read_settings(const DeviceSetup& setup) {
  Settings settings{.delay_ns = setup.delay_ns()};
  read_dialogue_keys(setup.keys, settings);
  read_geometry_keys(setup.keys, settings);
  choose(setup.keys, "emulated_model", {"pathfinder", "explorer", "workhorse"}, settings.emulated_model);
  if (const auto* sensor = setup.sensor(SensorType::dvl)) settings.dvl = sensor->id;
  if (const auto* sensor = setup.sensor(SensorType::ahrs)) settings.ahrs = sensor->id;
  if (const auto* sensor = setup.sensor(SensorType::depth)) settings.depth = sensor->id;

  if (settings.format == Format::pd4) {
    const YamlValue format = setup.keys.require("format");
    if (settings.ahrs || settings.depth) format.fail("PD4 carries no attitude or depth; use pd0, pd5 or pd6");
    const Ensemble asked{.coordinates = settings.coordinates, .levelled = settings.levelled};
    if (!coordinates_from_sensor(asked, settings.solution))
      format.fail("PD4 lacks the attitude to undo earth coordinates or tilts; use pd0 or pd5");
  }
  return settings;
}

}  // namespace reckon::teledyne
