#include "drivers/imagenex/settings.hpp"

#include <fmt/format.h>

#include <numbers>

#include "drivers/imagenex/reply.hpp"

namespace reckon::imagenex {
namespace {

/// How many of `step` the key's value lies above `zero`.
std::uint8_t steps_of(const YamlValue& keys, std::string_view key, std::uint8_t fallback, Range range,
                      double step = 1, double zero = 0) {
  const auto value = keys.find(key);
  if (!value) return fallback;
  const double steps = (value->number(range) - zero) / step;
  if (std::abs(steps - std::round(steps)) > 1e-6) value->fail(fmt::format("expected a multiple of {}", step));
  return static_cast<std::uint8_t>(std::lround(steps));
}

/// The first name is the default.
std::size_t choice_of(const YamlValue& keys, std::string_view key,
                      const std::vector<std::string_view>& names) {
  const auto value = keys.find(key);
  return value ? value->one_of(names) : 0;
}

std::uint8_t read_range_code(const YamlValue& value) {
  const double range_m = value.number();
  for (std::uint8_t code = 2; code <= 60; code += 2) {
    if (range_of_code_m(code) == range_m) return code;
  }
  value.fail("expected 0.125, 0.25, 0.5, 0.75, 1, 2, 3, 4, 5 or 6");
}

Command read_command(const YamlValue& keys) {
  Command command;
  if (const auto range = keys.find("range_m")) command.range_code = read_range_code(*range);
  command.gain_db = steps_of(keys, "gain_db", command.gain_db, {0, 40});
  command.absorption = steps_of(keys, "absorption_db_m", command.absorption, {0, 2.55}, 0.01);
  command.sector_centre = steps_of(keys, "sector_centre_deg", command.sector_centre, {-180, 180}, 3, -180);
  command.sector_width = steps_of(keys, "sector_width_deg", command.sector_width, {0, 360}, 3);
  command.step = 3 * steps_of(keys, "step_deg", 1, {0, 0.9}, 0.9);
  command.pulse_length = steps_of(keys, "pulse_length", command.pulse_length, {1, 100});
  command.min_range_cm = steps_of(keys, "min_range_m", command.min_range_cm, {0, 2.5}, 0.01);
  command.frequency = steps_of(keys, "frequency_khz", command.frequency, {2150, 2350}, 5, 1750);
  command.profile_at_pulse_start = choice_of(keys, "profile_point", {"centre", "start"}) == 1;
  return command;
}

}  // namespace

std::uint8_t Settings::reordered(std::uint8_t status) const {
  if (status_bits != StatusBits::mirrored) return status;
  std::uint8_t mirrored = 0;
  for (int bit = 0; bit < 8; ++bit) mirrored |= (status >> bit & 1) << (7 - bit);
  return mirrored;
}

Settings read_settings(const DeviceSetup& setup) {
  const YamlValue& keys = setup.keys;
  Settings settings{setup.sensor(SensorType::profiler)->id, read_command(keys)};
  settings.full_scale_m = range_of_code_m(settings.command.range_code).value_or(0);

  const std::size_t pick = choice_of(keys, "pick", {"first", "strongest", "head"});
  settings.command.profile_only = pick == 2;
  settings.picker = {settings.command.min_range_cm / 100.0,
                     steps_of(keys, "threshold", settings.picker.threshold, {1, 255}), pick == 1};
  if (settings.picker.min_range_m >= settings.full_scale_m)
    keys.require("min_range_m").fail("it must be less than 'range_m'");

  settings.sweep = static_cast<Sweep>(choice_of(keys, "sweep", {"either", "clockwise", "anticlockwise"}));
  if (settings.sweep != Sweep::either && (settings.command.sector_width < 120 || settings.command.step == 0))
    keys.require("sweep").fail("only a head that steps round the full circle keeps one direction");

  const double sense = choice_of(keys, "clockwise_is", {"x_to_y", "y_to_x"}) == 0 ? 1 : -1;
  settings.position_step_rad = sense * 2 * std::numbers::pi / kPositionsPerTurn;
  settings.zero_angle_rad = keys.number_or("zero_angle_deg", 0, {-360, 360}) * std::numbers::pi / 180;
  settings.range_scale =
      keys.number_or("sound_speed_m_s", kAssumedSoundSpeedMS, {1300, 1700}) / kAssumedSoundSpeedMS;
  settings.profile_unit = static_cast<ProfileUnit>(choice_of(keys, "profile_unit", {"half_mm", "cm"}));
  settings.status_bits =
      static_cast<StatusBits>(choice_of(keys, "status_bits", {"normal", "mirrored", "ignored"}));
  settings.reply_timeout_ns = to_ns(keys.number_or("reply_timeout_s", 0.25, {0.05, 0.9}));
  settings.delay_ns = setup.delay_ns();
  return settings;
}

}  // namespace reckon::imagenex
