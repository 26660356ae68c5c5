#include "config/scene_keys.hpp"

#include "common/input_error.hpp"
#include "config/rig_keys.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxLamps = 16;
constexpr std::size_t kMaxPhotographs = 64;

std::filesystem::path read_existing_file(const YamlValue& value) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(value.path(), error)) {
    value.fail("there is no file " + in_quotes(value.text()) + "; a relative path starts at the scenario");
  }
  return value.path();
}

Vec2 read_north_east(const YamlValue& value) {
  return Vec2(value.numbers(2, {-1e6, 1e6}).data());
}

RoughnessPlan read_roughness(const YamlValue& map, RoughnessPlan plan) {
  plan.amplitude_m = map.number_or("amplitude_m", plan.amplitude_m, {0, 100});
  plan.wavelength_m = map.number_or("wavelength_m", plan.wavelength_m, {0.2, 1e4});
  if (plan.amplitude_m > plan.wavelength_m / 2) map.fail("amplitude_m can be at most half of wavelength_m");
  return plan;
}

SeabedPlan read_seabed(const YamlValue& map, std::optional<double> depth_m) {
  map.allow_keys(
      {"depth_m", "altitude_m", "amplitude_m", "wavelength_m", "file", "centre_m", "cell_m", "height_m"});
  SeabedPlan plan;
  plan.roughness = read_roughness(map, plan.roughness);
  const auto file = map.find("file");
  if (const auto altitude = map.find("altitude_m")) {
    if (file || map.find("depth_m")) altitude->fail("a seabed that follows the path has no depth_m or file");
    plan.altitude_m = altitude->number({0.1, 1000});
  } else if (!file && !depth_m && !map.find("depth_m")) {
    map.fail("a seabed needs depth_m, altitude_m or a file");
  }
  plan.depth_m = map.number_or("depth_m", depth_m.value_or(0), {-12'000, 12'000});
  if (file) plan.file = read_existing_file(*file);
  for (const char* key : {"centre_m", "cell_m", "height_m"}) {
    if (const auto value = map.find(key); value && !file) value->fail("this key is for a seabed from a file");
  }
  if (const auto centre = map.find("centre_m")) plan.centre_m = read_north_east(*centre);
  plan.cell_m = map.number_or("cell_m", plan.cell_m, {1e-3, 1e4});
  plan.height_m = map.number_or("height_m", plan.height_m, {0, 12'000});
  return plan;
}

CavePlan read_cave(const YamlValue& map) {
  map.allow_keys({"radius_m", "amplitude_m", "wavelength_m"});
  CavePlan plan;
  plan.radius_m = map.number_or("radius_m", plan.radius_m, {0.5, 50});
  plan.roughness = read_roughness(map, {0.2 * plan.radius_m, 1.5 * plan.radius_m});
  if (plan.roughness.amplitude_m > plan.radius_m / 2) map.fail("amplitude_m can be at most half of radius_m");
  return plan;
}

WreckPlan read_wreck(const YamlValue& map) {
  map.allow_keys({"centre_m", "heading_rad", "roll_rad", "length_m", "beam_m", "height_m"});
  WreckPlan plan;
  if (const auto centre = map.find("centre_m")) plan.centre_m = read_north_east(*centre);
  plan.heading_rad = map.number_or("heading_rad", 0, {-2 * kPi, 2 * kPi});
  plan.roll_rad = map.number_or("roll_rad", 0, {-kPi, kPi});
  plan.length_m = map.number_or("length_m", plan.length_m, {4, 400});
  plan.beam_m = map.number_or("beam_m", plan.length_m / 4, {1, plan.length_m / 2});
  plan.height_m = map.number_or("height_m", 0.6 * plan.beam_m, {0.5, 60});
  return plan;
}

TexturePlan read_texture(const YamlValue& map) {
  map.allow_keys({"pattern", "photographs", "width_m", "period_m", "contrast"});
  TexturePlan plan;
  if (const auto pattern = map.find("pattern")) {
    plan.pattern = static_cast<TexturePattern>(pattern->one_of({"gravel", "ripples", "tiles"}));
  }
  if (const auto list = map.find("photographs")) {
    for (const YamlValue& item : list->items()) plan.photographs.push_back(read_existing_file(item));
    if (plan.photographs.size() > kMaxPhotographs) list->fail("there are more than 64 photographs");
  }
  plan.width_m = map.number_or("width_m", plan.width_m, {0.1, 1000});
  plan.period_m = map.number_or("period_m", plan.period_m, {0.01, 100});
  plan.contrast = map.number_or("contrast", plan.contrast, {0, 2});
  return plan;
}

LampPlan read_lamp(const YamlValue& map) {
  map.allow_keys({"position_m", "direction", "half_angle_rad", "power", "swing_rad", "swing_period_s"});
  LampPlan plan;
  plan.position_m = read_vector(map.require("position_m"), {-100, 100});
  plan.direction = read_vector(map.require("direction"), {-1e3, 1e3});
  if (plan.direction.norm() < 1e-6) map.require("direction").fail("a direction cannot be zero");
  plan.half_angle_rad = map.number_or("half_angle_rad", plan.half_angle_rad, {0.05, kPi});
  plan.power = map.number_or("power", plan.power, {0, 1e4});
  plan.swing_rad = map.number_or("swing_rad", 0, {0, 1.5});
  plan.swing_period_s = map.number_or("swing_period_s", plan.swing_period_s, {0.2, 600});
  return plan;
}

}  // namespace

ScenePlan read_scene(const YamlValue& map, std::optional<double> seabed_depth_m) {
  map.allow_keys({"seabed", "cave", "wreck", "texture"});
  ScenePlan plan;
  const auto seabed = map.find("seabed");
  if (const auto cave = map.find("cave")) {
    if (seabed || map.find("wreck")) cave->fail("a cave is closed: it goes with no seabed or wreck");
    plan.cave = read_cave(*cave);
  } else {
    if (!seabed && !seabed_depth_m) map.fail("a scene needs a seabed or a cave");
    plan.seabed = read_seabed(map.section("seabed"), seabed_depth_m);
  }
  if (const auto wreck = map.find("wreck")) plan.wreck = read_wreck(*wreck);
  plan.texture = read_texture(map.section("texture"));
  return plan;
}

WaterPlan read_water(const YamlValue& map) {
  map.allow_keys({"turbidity", "ambient_light", "snow_per_m3", "snow_drift_m_s", "fish_per_m3",
                  "fish_length_m", "blackouts_s"});
  WaterPlan plan;
  if (const auto level = map.find("turbidity")) {
    plan.turbidity = static_cast<Turbidity>(level->one_of({"none", "low", "medium", "high"}));
  }
  plan.ambient_light = map.number_or("ambient_light", plan.ambient_light, {0, 1e4});
  plan.snow_per_m3 = map.number_or("snow_per_m3", 0, {0, 1e4});
  if (const auto drift = map.find("snow_drift_m_s")) plan.snow_drift_m_s = read_vector(*drift, {-5, 5});
  plan.fish_per_m3 = map.number_or("fish_per_m3", 0, {0, 20});
  plan.fish_length_m = map.number_or("fish_length_m", plan.fish_length_m, {0.02, 2});
  if (const auto list = map.find("blackouts_s")) plan.blackouts_s = read_stretches(*list, "blackout");
  return plan;
}

std::vector<LampPlan> read_lamps(const YamlValue& list) {
  std::vector<LampPlan> lamps;
  for (const YamlValue& item : list.items()) lamps.push_back(read_lamp(item));
  if (lamps.size() > kMaxLamps) list.fail("there are more than 16 lamps");
  return lamps;
}

std::vector<std::array<double, 2>> read_stretches(const YamlValue& list, std::string_view what) {
  std::vector<std::array<double, 2>> stretches;
  for (const YamlValue& item : list.items()) {
    const std::vector<double> ends = item.numbers(2);
    if (ends[1] < ends[0]) {
      item.fail("a " + std::string(what) + " is [from, to], and this one ends before it begins");
    }
    stretches.push_back({ends[0], ends[1]});
  }
  return stretches;
}

}  // namespace reckon
