#include <doctest/doctest.h>

#include <numeric>

#include "ipc/topics.hpp"
#include "support/playback.hpp"

namespace reckon::test {
namespace {

void check_all_accounted_for(const Playback& playback, const nlohmann::json& health) {
  const Measurements all = measurements_of(playback.simulation);
  for (const auto& sensor : health["sensors"]) {
    const auto id = playback.simulation.rig().find(sensor["name"].get<std::string>());
    CHECK(sensor["used"].get<int>() + sensor["rejected"].get<int>() + sensor["dropped"].get<int>() ==
          std::ranges::count(all, id, &Measurement::sensor));
  }
}

}  // namespace

TEST_CASE("the service publishes every pose with all its fields and health each second") {
  const Playback playback(usual_scenario(1, 15), 8);
  const Published published = serve(playback.vehicle());
  const Result expected = estimate(playback.simulation);
  REQUIRE(published.poses.size() == expected.poses.size());

  const nlohmann::json& sent = published.poses.back();
  const PoseEstimate& pose = expected.poses.back();
  CHECK(sent["sequence"] == expected.poses.size() - 1);
  CHECK(sent["timestamp_ns"] == pose.time_ns);
  CHECK(sent["validity"] == "valid");
  CHECK(sent["jump_count"] == pose.jump_count);
  const std::vector<std::pair<std::string, double>> fields = {
      {"/corrected/position_m/y", pose.T_world_body.translation.y()},
      {"/corrected/orientation/w", pose.T_world_body.rotation.w()},
      {"/smooth/position_m/x", pose.T_smooth_body.translation.x()},
      {"/smooth/orientation/z", pose.T_smooth_body.rotation.z()},
      {"/velocity_world_m_s/x", pose.v_world.x()},
      {"/velocity_body_m_s/x", pose.v_body.x()},
      {"/rate_body_rad_s/z", pose.rate_body.z()},
      {"/covariance/1", pose.covariance(0, 1)},
      {"/covariance/50", pose.covariance(5, 5)},
      {"/geodetic/longitude_deg", pose.geodetic.value_or(Geodetic()).longitude_deg}};
  for (const auto& [path, value] : fields)
    CHECK(std::abs(sent[nlohmann::json::json_pointer(path)].get<double>() - value) < 1e-8);

  const nlohmann::json& last = published.health.back();
  CHECK(std::abs(static_cast<double>(published.health.size()) - 1.5 - last["uptime_s"].get<double>()) < 1.5);
  CHECK(published.health.at(1)["pose_valid"] == true);
  CHECK(last["pose_valid"] == false);
  check_all_accounted_for(playback, last);
}

TEST_CASE("a thread for each sensor gives the same track") {
  const Playback playback(usual_scenario(2, 15), 10);
  Vehicle vehicle = playback.vehicle();
  const DeviceEntry tape = vehicle.devices[0];
  vehicle.devices.clear();
  for (const SensorId sensor : tape.sensors) vehicle.devices.push_back({tape.keys, {sensor}});
  vehicle.settings.horizon_s = 30;  // Three seconds of the wall clock, for a thread that is held up.
  const Published published = serve(vehicle);
  const nlohmann::json& position = published.poses.back()["corrected"]["position_m"];
  const Vec3 found(position["x"].get<double>(), position["y"].get<double>(), position["z"].get<double>());
  CHECK((found - estimate(playback.simulation).poses.back().T_world_body.translation).norm() < 0.3);
  CHECK(published.health.back()["devices"].size() == 4);
  check_all_accounted_for(playback, published.health.back());
}

TEST_CASE("full rings drop and count and the service goes on") {
  const Playback playback(usual_scenario(1, 10), 1e6);
  Vehicle vehicle = playback.vehicle();
  vehicle.service.ring_capacity = 2;
  const nlohmann::json health = serve(vehicle).health.back();
  int lost = 0;
  for (const auto& sensor : health["sensors"]) lost += sensor["lost"].get<int>();
  CHECK(lost > 0);
  CHECK(health["devices"][0]["ring_overflows"] == lost);
  check_all_accounted_for(playback, health);
}

TEST_CASE("on the vehicle a broken row is counted and dropped") {
  const Playback playback(usual_scenario(1, 10), 1000);
  const fs::path table = playback.dive() / "depth3/data.csv";
  write_file(table, replaced(read_file(table), "\n1005", "\nbroken1005"));
  const nlohmann::json health = serve(playback.vehicle()).health.back();
  CHECK(health["sensors"][1]["name"] == "depth3");
  CHECK(health["sensors"][1]["lost"] == 1);
  check_all_accounted_for(playback, health);
}

TEST_CASE("bytes that are no message are refused") {
  std::vector<std::uint8_t> bytes(200);
  std::iota(bytes.begin(), bytes.end(), 4);
  CHECK(!message_json("pose", bytes).has_value());
  CHECK(!message_json("health", {}).has_value());
}

}  // namespace reckon::test
