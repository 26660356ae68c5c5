#include "config/scenario.hpp"

#include <stdexcept>

#include "config/fault_keys.hpp"
#include "config/rig_keys.hpp"
#include "config/scene_keys.hpp"
#include "config/survey_keys.hpp"
#include "config/vehicle.hpp"
#include "estimator/geometry/lens.hpp"

namespace reckon {
namespace {

constexpr int kScenarioVersion = 1;
constexpr Range kSpeedRange{1e-3, 20};

Waypoint read_waypoint(const YamlValue& map, const Waypoint* previous, double speed_m_s) {
  map.allow_keys({"position_m", "rpy_rad", "speed_m_s", "travel_s", "hold_s"});
  Waypoint waypoint{read_vector(map.require("position_m"), {-1e6, 1e6})};
  if (const auto rpy = map.find("rpy_rad")) waypoint.rpy_rad = read_vector(*rpy, {-2 * kPi, 2 * kPi});
  waypoint.hold_s = map.number_or("hold_s", 0, {0, kMaxScenarioS});
  if (previous != nullptr) {
    const double leg_m = (waypoint.position_m - previous->position_m).norm();
    waypoint.travel_s = map.number_or("travel_s", leg_m / map.number_or("speed_m_s", speed_m_s, kSpeedRange),
                                      {0.01, kMaxScenarioS});
    if (waypoint.travel_s < 0.01)
      map.fail("this waypoint is where the last one is; give travel_s to turn on the spot");
  }
  return waypoint;
}

PathPlan read_path(const YamlValue& map) {
  map.allow_keys({"speed_m_s", "blend_s", "sway_rad", "sway_period_s", "laps", "waypoints", "survey"});
  PathPlan plan;
  plan.blend_s = map.number_or("blend_s", plan.blend_s, {0.1, 600});
  plan.sway_period_s = map.number_or("sway_period_s", plan.sway_period_s, {0.5, 600});
  if (const auto sway = map.find("sway_rad")) plan.sway_rad = read_per_axis(*sway, {0, 1});
  const double speed_m_s = map.number_or("speed_m_s", 1, kSpeedRange);
  if (const auto survey = map.find("survey")) {
    if (map.find("waypoints") || map.find("laps"))
      survey->fail("a survey stands in place of waypoints and laps");
    plan.survey = read_survey(*survey, speed_m_s);
    return plan;
  }
  const auto laps = map.find("laps");
  const std::int64_t lap_count = laps ? laps->integer({1, 1e4}) : 1;

  const YamlValue list = map.require("waypoints");
  const std::vector<YamlValue> items = list.items();
  double duration_s = 0;
  for (std::int64_t lap = 0; lap < lap_count; ++lap) {
    for (const YamlValue& item : items) {
      plan.waypoints.push_back(
          read_waypoint(item, plan.waypoints.empty() ? nullptr : &plan.waypoints.back(), speed_m_s));
      duration_s += plan.waypoints.back().travel_s + plan.waypoints.back().hold_s;
      if (duration_s > kMaxScenarioS) list.fail("the dive would last more than 7 days");
    }
  }
  if (duration_s <= 0) list.fail("the dive has no duration; give two waypoints, or one with hold_s");
  return plan;
}

/// Why a sensor cannot be simulated; empty if it can.
std::string simulation_obstacle(const Sensor& sensor) {
  if (sensor.rate_hz == 0 && sensor.type != SensorType::profiler) return "a simulated sensor needs rate_hz";
  return sensor.type == SensorType::camera ? Lens::fault_of(sensor.camera) : "";
}

/// Adds to the sensors that a vehicle has brought. An entry for one of those holds only `simulate`.
void read_simulated_sensors(const YamlValue& map, Scenario& scenario) {
  Rig& rig = scenario.rig;
  for (const YamlValue& entry : sensor_entries(map)) {
    if (rig.find(entry.key())) {
      entry.allow_keys({"simulate"});
    } else {
      rig.sensors.push_back(read_sensor(entry, entry.key(), {"simulate"}));
    }
  }
  if (rig.sensors.empty() || rig.sensors.size() > kMaxSensors)
    map.fail("a scenario needs from 1 to 64 sensors");
  for (std::size_t id = 0; id < rig.sensors.size(); ++id) {
    const Sensor& sensor = rig.sensors[id];
    const YamlValue entry = map.section(sensor.name);
    if (const std::string obstacle = simulation_obstacle(sensor); !obstacle.empty()) entry.fail(obstacle);
    if (sensor.type == SensorType::fix && !rig.origin)
      entry.fail("simulated fixes need the scenario's origin");
    scenario.faults.push_back(read_faults(entry.section("simulate"), scenario, static_cast<SensorId>(id)));
  }
}

SensorId sensor_named(const Rig& rig, std::string_view name) {
  const auto id = rig.find(name);
  if (!id) throw std::invalid_argument("the scenario has no sensor " + std::string(name));
  return *id;
}

}  // namespace

Area PathPlan::area() const {
  constexpr double kMarginM = 30;
  if (waypoints.empty()) return survey ? survey->area : Area();
  Eigen::AlignedBox2d box;
  for (const Waypoint& waypoint : waypoints) box.extend(waypoint.position_m.head<2>());
  return {box.center(), box.sizes().array() + 2 * kMarginM};
}

SensorFaults& Scenario::faults_of(std::string_view name) {
  return faults.at(sensor_named(rig, name));
}

SensorFaults& Scenario::add(Sensor sensor) {
  rig.sensors.push_back(std::move(sensor));
  return faults.emplace_back();
}

void Scenario::remove(std::string_view name) {
  const SensorId id = sensor_named(rig, name);
  rig.sensors.erase(rig.sensors.begin() + id);
  faults.erase(faults.begin() + id);
}

Scenario load_scenario(const std::filesystem::path& file) {
  const YamlValue map = YamlValue::load(file);
  map.check_version(kScenarioVersion);
  map.allow_keys({"version", "comment", "seed", "vehicle", "origin", "known_start", "seabed_depth_m", "path",
                  "sensors", "scene", "water", "lamps", "images", "objects"});
  Scenario scenario;
  if (const auto seed = map.find("seed")) scenario.seed = seed->integer({0, 1e15});
  if (const auto depth = map.find("seabed_depth_m")) scenario.seabed_depth_m = depth->number({0, 12'000});
  if (const auto scene = map.find("scene")) scenario.scene = read_scene(*scene, scenario.seabed_depth_m);
  scenario.water = read_water(map.section("water"));
  if (const auto lamps = map.find("lamps")) scenario.lamps = read_lamps(*lamps);
  if (const auto images = map.find("images")) {
    scenario.images = static_cast<ImageFormat>(images->one_of({"png", "jpeg"}));
  }
  const auto objects = map.find("objects");
  const auto vehicle = map.find("vehicle");
  if (vehicle) {
    scenario.rig = load_vehicle(vehicle->path(), {}).rig;
    scenario.rig.start.reset();
    std::erase_if(scenario.rig.sensors, [&](const Sensor& sensor) {
      const bool needs_scene = sensor.type == SensorType::camera || sensor.type == SensorType::profiler;
      return !is_fused(sensor.type) || (sights_landmarks(sensor.type) && !objects) ||
             (needs_scene && !scenario.scene);
    });
  }
  read_placement(map, scenario.rig);
  if (const auto start = map.find("known_start")) {
    start->allow_keys({"position_sigma_m", "attitude_sigma_rad"});
    scenario.rig.start = {{},
                          read_per_axis(start->require("position_sigma_m"), {0, 1e6}),
                          read_per_axis(start->require("attitude_sigma_rad"), {0, 1})};
  }
  scenario.path = read_path(map.require("path"));
  if (objects) {
    if (scenario.scene && scenario.scene->cave) objects->fail("objects need a seabed, and a cave has none");
    scenario.objects = read_objects(*objects, scenario.path);
  }

  read_simulated_sensors(map.section("sensors"), scenario);
  for (const Sensor& sensor : scenario.rig.sensors) {
    if (sights_landmarks(sensor.type) && !objects)
      map.section("sensors").section(sensor.name).fail("this sensor needs the scenario's objects");
  }
  return scenario;
}

}  // namespace reckon
