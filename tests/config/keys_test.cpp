#include <doctest/doctest.h>

#include "config/rig_keys.hpp"
#include "config/scenario.hpp"
#include "config/settings_keys.hpp"
#include "config/vehicle.hpp"
#include "support/dives.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

constexpr const char* kVehicle = R"(version: 1
origin: {latitude_deg: 43.5, longitude_deg: 7.1}
settings:
  filter: {horizon_s: 0.8}
service:
  publish: ipc://here
devices:
  tape: {driver: dive_folder, path: dive}
sensors:
  dvl0:
    device: tape
    sensor_type: dvl
    T_BS:
      data: [0, -1, 0, 0.5, 1, 0, 0, 0, 0, 0, 1, 0.2, 0, 0, 0, 1]
    sigma_m_s: [0.02, 0.02, 0.01]
)";

}  // namespace

TEST_CASE("a vehicle is read with its settings and the command line wins") {
  const TempDir temp;
  const Vehicle vehicle =
      load_vehicle(write_file(temp / "v.yaml", kVehicle),
                   Overrides({"outliers.reject=false", "dvl0.sigma_m_s=0.1", "filter.max_landmarks=3"}));
  CHECK(vehicle.settings.horizon_s == 0.8);
  CHECK(vehicle.settings.max_landmarks == 3);
  CHECK(!vehicle.settings.reject_outliers);
  CHECK(vehicle.service.endpoints.at(0) == "ipc://here");
  CHECK(vehicle.devices.at(0).keys.require("path").path() == temp / "dive");
  const Sensor& sensor = vehicle.rig.sensors.at(0);
  CHECK(sensor.sigma == Vec3::Constant(0.1));
  CHECK((sensor.T_body_sensor * Vec3::UnitX() - Vec3(0.5, 1, 0.2)).norm() < 1e-12);
}

TEST_CASE("each mistake in a vehicle is named with its line and cause") {
  const std::vector<std::array<std::string, 3>> mistakes = {
      {"sigma_m_s", "sigma_ms", ":15: unknown key 'sigma_ms'; the nearest valid one is 'sigma_m_s'"},
      {"sensor_type", "sensortype", ":12: unknown key 'sensortype'; the nearest valid one is 'sensor_type'"},
      {"type: dvl", "type: dlv", ":12: 'sensor_type': unknown value 'dlv'; the nearest valid one is 'dvl'"},
      {"horizon_s", "horizon", ":4: unknown key 'horizon'; the nearest valid one is 'horizon_s'"},
      {"0.8", "soon", ":4: 'horizon_s': expected a number, found 'soon'"},
      {"    sigma_m_s: [0.02, 0.02, 0.01]\n", "", ":10: 'dvl0': the key 'sigma_m_s' is missing"},
      {"0.02, 0.01", "0.01", ":15: 'sigma_m_s': expected 3 numbers, found 2"},
      {"0.01]", "-0.01]", ":15: 'sigma_m_s': -0.01 is out of range"},
      {"[0, -1", "[0, -2", ":14: 'data': T_BS is not a rotation:"},
      {"[0, -1", "[0, 1", ":14: 'data': T_BS is not a rotation but a mirror image"},
      {"0, 0, 0, 1]", "0.5, 0, 0, 1]", ":14: 'data': the last row of T_BS must be 0, 0, 0, 1"},
      {"device: tape", "device: tap", ":11: 'device': unknown value 'tap'; the nearest valid one is 'tape'"},
      {"43.5", "143.5", ":2: 'latitude_deg': 143.5 is out of range; it must be from -90 to 90"},
      {"version: 1", "version: 2", ":1: 'version': this file is from a newer Reckon"},
      {"service:", "origin:", ":5: 'origin': this key is given twice"},
      {"ipc://here", "here", ":6: 'publish': expected tcp://ADDRESS:PORT or ipc://PATH"},
      {"0.8}", "0.8", ":5: not valid YAML"},
      {"dvl0:", "../dvl0:", ":10: '../dvl0': a sensor's name is also its folder's"},
  };
  const TempDir temp;
  for (const auto& [right, wrong, message] : mistakes) {
    const fs::path file = write_file(temp / "v.yaml", replaced(kVehicle, right, wrong));
    check_contains(input_error_of([&] { (void)load_vehicle(file, {}); }), file.string() + message);
  }
  check_contains(input_error_of([&] { (void)load_vehicle(temp / "none.yaml", {}); }),
                 "none.yaml: cannot read it");
}

TEST_CASE("a wrong --set is named") {
  const auto error_for = [](const std::string& assignment) {
    return input_error_of([&] {
      const Overrides overrides({assignment});
      (void)read_settings(std::nullopt, overrides);
      overrides.allow_sections({"dvl0"});
    });
  };
  check_contains(error_for("filter.horizon_s"), "expected KEY=VALUE");
  check_contains(error_for("horizon_s=1"), "the nearest valid one is 'filter.horizon_s'");
  check_contains(error_for("filter.horizn_s=1"), "--set filter.horizn_s=1: unknown key 'horizn_s'");
  check_contains(error_for("dvl1.sigma_m_s=1"), "unknown section 'dvl1'; the nearest valid one is 'dvl0'");
  check_contains(error_for("filter.max_keyframes=1.5"), "expected a whole number");
}

TEST_CASE("every type of sensor reads back as it was written") {
  using enum SensorType;
  for (Sensor sensor : random_scenario(1, {imu, gyro, ahrs, dvl, depth, fix}).rig.sensors) {
    sensor.latency_s = 0.2;
    Sensor read = read_sensor(YamlValue::parse(sensor_yaml(sensor), "text", ""), sensor.name);
    CHECK(read.T_body_sensor.rotation.angularDistance(sensor.T_body_sensor.rotation) < 1e-14);
    read.T_body_sensor.rotation = sensor.T_body_sensor.rotation;
    CHECK(sensor_yaml(read) == sensor_yaml(sensor));
  }
}

TEST_CASE("each mistake in a scenario is named") {
  const std::string survey = read_file(source_file("config/scenarios/survey.yaml"));
  const std::vector<std::array<std::string, 3>> mistakes = {
      {"[70, 0, 0.3]", "[0, 0, 0.3]", "give travel_s to turn on the spot"},
      {"    rate_hz: 100\n", "", "a simulated sensor needs rate_hz"},
      {"origin:", "#", "simulated fixes need the scenario's origin"},
      {"[[250, 265]]", "[[265, 250]]", "ends before it begins"},
      {"outlier_probability", "heading_offset_rad", "unknown key 'heading_offset_rad'"},
      {"blend_s: 10", "laps: 9000", "more than 7 days"},
  };
  const TempDir temp;
  for (const auto& [right, wrong, message] : mistakes) {
    const fs::path file = write_file(temp / "s.yaml", replaced(survey, right, wrong));
    check_contains(input_error_of([&] { (void)load_scenario(file); }), message);
  }
}

TEST_CASE("the manual lists every setting") {
  const std::string manual = read_file(source_file("docs/configuration.md"));
  for (const std::string_view name : setting_names()) check_contains(manual, "`" + std::string(name) + "`");
}

}  // namespace reckon::test
