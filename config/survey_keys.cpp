#include "config/survey_keys.hpp"

#include <fmt/format.h>

#include "common/ping.hpp"

namespace reckon {
namespace {

constexpr Range kPlaceRange{-1e6, 1e6};
constexpr Range kObjectSizeRange{0.05, 50};
constexpr double kMostObjects = 1e6;
/// Of the area, in squares of the spacing. Scattering at random jams at 0.7.
constexpr double kFullestScatter = 0.5;

Area read_area(const YamlValue& map) {
  Area area{Vec2::Zero(), Vec2(map.require("size_m").numbers(2, {10, 1e5}).data())};
  if (const auto centre = map.find("centre_m")) area.centre_m = Vec2(centre->numbers(2, kPlaceRange).data());
  return area;
}

void read_limits(const YamlValue& map, std::string_view key, Range range, std::array<double, 2>& limits) {
  const auto value = map.find(key);
  if (!value) return;
  const std::vector<double> ends = value->numbers(2, range);
  if (ends[0] > ends[1]) value->fail("this is [least, greatest], and the first is above the second");
  limits = {ends[0], ends[1]};
}

ListedObject read_listed_object(const YamlValue& map) {
  map.allow_keys({"position_m", "size_m"});
  const YamlValue position = map.require("position_m");
  const std::size_t count = position.items().size();
  if (count != 2 && count != 3) position.fail("this is [north, east], or [north, east, down]");
  const std::vector<double> place = position.numbers(count, kPlaceRange);
  ListedObject object{Vec2(place[0], place[1])};
  object.size_m = map.number_or("size_m", object.size_m, kObjectSizeRange);
  if (count == 3) object.depth_m = place[2];
  return object;
}

}  // namespace

SurveyPlan read_survey(const YamlValue& map, double speed_m_s) {
  map.allow_keys({"centre_m", "size_m", "depth_m", "duration_s", "line_spacing_m", "wander_m"});
  SurveyPlan plan{read_area(map), map.require("depth_m").number({0, 12'000}), speed_m_s,
                  map.require("duration_s").number({10, kMaxScenarioS})};
  plan.line_spacing_m = map.number_or("line_spacing_m", plan.line_spacing_m, {1, 1e4});
  plan.wander_m = map.number_or("wander_m", plan.line_spacing_m / 8, {0, plan.line_spacing_m / 4});
  return plan;
}

ObjectsPlan read_objects(const YamlValue& map, const PathPlan& path) {
  map.allow_keys({"list", "count", "per_hectare", "area", "spacing_m", "size_m", "height_per_size"});
  ObjectsPlan plan;
  if (const auto list = map.find("list")) {
    for (const YamlValue& item : list->items()) plan.listed.push_back(read_listed_object(item));
  }
  if (const auto count = map.find("count")) {
    if (map.find("per_hectare")) count->fail("give count or per_hectare, not both");
    plan.count = static_cast<int>(count->integer({0, kMostObjects}));
  } else if (!map.find("per_hectare") && !map.find("list")) {
    map.fail("objects need a count, per_hectare or a list");
  }
  plan.per_hectare = map.number_or("per_hectare", 0, {0, 1e4});
  if (const auto area = map.find("area")) {
    area->allow_keys({"centre_m", "size_m"});
    plan.area = read_area(*area);
  }
  plan.spacing_m = map.number_or("spacing_m", plan.spacing_m, {0, 1e4});
  read_limits(map, "size_m", kObjectSizeRange, plan.size_m);
  plan.height_per_size = map.number_or("height_per_size", plan.height_per_size, {0.01, 10});

  const Area area = plan.area.value_or(path.area());
  const auto count = static_cast<double>(plan.scattered_over(area));
  if (count > kMostObjects) map.fail("that would be more than a million objects");
  const double with_listed = count + static_cast<double>(plan.listed.size());
  if (count > 0 && with_listed * square(plan.spacing_m) > kFullestScatter * area.size_m.prod()) {
    map.fail(fmt::format("{} objects do not fit on {:.0f} by {:.0f} m when they are {} m apart", with_listed,
                         area.size_m.x(), area.size_m.y(), plan.spacing_m));
  }
  return plan;
}

SightingPlan read_sighting_plan(const YamlValue& map) {
  SightingPlan plan;
  if (const auto mode = map.find("mode")) plan.abeam = mode->one_of({"scanning", "abeam"}) == 1;
  read_limits(map, "range_m", {0.01, 1000}, plan.range_m);
  read_limits(map, "bearing_rad", {-2 * kPi, 2 * kPi}, plan.bearing_rad);
  read_limits(map, "elevation_rad", {-kPi, kPi}, plan.elevation_rad);
  plan.miss_probability = map.number_or("miss_probability", 0, {0, 1});
  plan.false_share = map.number_or("false_share", 0, {0, 0.95});
  if (const auto identities = map.find("identities")) plan.identities = identities->flag();
  if (const auto share = map.find("wrong_identity_share")) {
    if (!plan.identities) share->fail("this key needs identities: true");
    plan.wrong_identity_share = share->number({0, 1});
  }
  return plan;
}

SidescanPlan read_sidescan_plan(const YamlValue& map) {
  SidescanPlan plan;
  plan.range_m = map.number_or("range_m", plan.range_m, {2, 1000});
  if (const auto samples = map.find("samples"))
    plan.samples = static_cast<int>(samples->integer({32, kMaxEchoSamples}));
  plan.tilt_rad = map.number_or("tilt_rad", plan.tilt_rad, {0, kPi / 2});
  plan.fan_rad = map.number_or("fan_rad", plan.fan_rad, {0.05, kPi});
  plan.absorption_db = map.number_or("absorption_db", plan.absorption_db, {0, 100});
  plan.noise = map.number_or("noise", plan.noise, {0, 1});
  plan.surface_echo = map.number_or("surface_echo", plan.surface_echo, {0, 10});
  if (const auto speckle = map.find("speckle")) plan.speckle = speckle->flag();
  plan.texture = map.number_or("texture", plan.texture, {0, 2});
  plan.ripple_height_m = map.number_or("ripple_height_m", plan.ripple_height_m, {0, 1});
  plan.ripple_wavelength_m = map.number_or("ripple_wavelength_m", plan.ripple_wavelength_m, {0.2, 100});
  plan.ripple_heading_rad = map.number_or("ripple_heading_rad", plan.ripple_heading_rad, {-2 * kPi, 2 * kPi});
  plan.object_reflectivity = map.number_or("object_reflectivity", plan.object_reflectivity, {0, 1000});
  return plan;
}

}  // namespace reckon
