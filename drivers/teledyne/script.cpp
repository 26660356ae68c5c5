#include "drivers/teledyne/script.hpp"

#include <fmt/format.h>

namespace reckon::teledyne {

std::vector<Command> start_script(const Settings& settings) {
  using enum Command::Role;
  std::vector<Command> script;
  // Models differ in which commands are for experts, and so need a '#'.
  const auto add = [&script](Command::Role role, const std::string& text) {
    script.push_back({role, {text, "#" + text}});
  };

  add(needed, settings.factory_reset ? "CR1" : "CR0");
  add(baud, fmt::format("CB{}11", std::ranges::find(kBauds, settings.baud) - kBauds.begin()));
  add(needed, "CF11110");
  add(needed, "BP001");
  if (settings.max_altitude_m)
    add(needed, fmt::format("BX{:05}", std::lround(10 * *settings.max_altitude_m)));
  add(optional, "BK0");
  add(optional, "WP00000");  // A water profile would only slow the bottom pings down.
  add(needed, fmt::format("EA{:+06}", std::lround(100 * settings.head.alignment_rad / kDegreeRad)));
  if (settings.salinity_ppt) add(needed, fmt::format("ES{:02}", *settings.salinity_ppt));
  const int frame = static_cast<int>(settings.coordinates);
  add(needed, fmt::format("EX{:02b}{:d}{:d}0", frame, settings.levelled, settings.solution.three_beams));
  if (const std::string& digits = settings.sensor_sources; !digits.empty())
    script.push_back(
        {needed, {"EZ" + digits, "EZ" + (digits.size() == 8 ? digits.substr(0, 7) : digits + "0")}});
  // The timing block is a licensed option, and a Workhorse has none of the three.
  if (settings.format == Format::pd0) script.push_back({optional, {"#BJ 100 111 000", "#BJ 100 110 000"}});
  const long interval_cs = std::lround(100 * settings.interval_s);
  add(needed, fmt::format("TE00:00:{:02}.{:02}", interval_cs / 100, interval_cs % 100));
  add(optional, "TP00:00.00");
  add(needed, std::array{"PD0", "PD4", "PD5", "PD6"}.at(static_cast<std::size_t>(settings.format)));
  for (const std::string& text : settings.commands) script.push_back({needed, {text}});
  if (settings.store) add(store, "CK");
  script.push_back({start, {"CS"}});
  return script;
}

}  // namespace reckon::teledyne
