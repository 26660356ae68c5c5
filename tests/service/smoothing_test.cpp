#include <doctest/doctest.h>
#include <sys/resource.h>

#include "app/service/service.hpp"
#include "support/hang.hpp"
#include "support/lagged_dive.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {

TEST_CASE("the service publishes each smoothed pose with the lag's hindsight") {
  const Playback playback(usual_scenario(1, 15), 100);
  Vehicle vehicle = playback.vehicle();
  vehicle.settings.smoothing_lag_s = 4;
  const Published published = serve(vehicle);
  const std::vector<LaggedPose> expected = LaggedDive(playback.simulation, vehicle.settings).lagged;
  REQUIRE(published.smoothed.size() == expected.size());
  CHECK(published.health.back()["smoothing"]["state"] == "smoothing");

  const nlohmann::json& sent = published.smoothed.at(20);
  const LaggedPose& pose = expected[20];
  CHECK(sent["schema_version"] == published.poses.back()["schema_version"]);
  CHECK(sent["sequence"] == 20);
  CHECK(sent["timestamp_ns"] == pose.time_ns);
  CHECK(sent["validity"] == "valid");
  CHECK(sent["heading_is_true"] == true);
  CHECK(std::abs(sent["hindsight_s"].get<double>() - 4.15) < 0.151);
  const std::vector<std::pair<std::string, double>> fields = {
      {"/corrected/position_m/y", pose.T_world_body.translation.y()},
      {"/corrected/orientation/w", pose.T_world_body.rotation.w()},
      {"/filter_sigma_m/z", pose.filter_sigma_m.value_or(Vec3::Zero()).z()},
      {"/geodetic/longitude_deg", pose.geodetic.value_or(Geodetic()).longitude_deg}};
  for (const auto& [path, value] : fields)
    CHECK(std::abs(sent[nlohmann::json::json_pointer(path)].get<double>() - value) < 1e-8);
  // Those that were waiting at the stop came too.
  CHECK(published.smoothed.back()["hindsight_s"] < 0.3);
}

TEST_CASE("a lag of zero switches the smoother off") {
  const Playback playback(usual_scenario(1, 5), 200);
  Vehicle vehicle = playback.vehicle();
  vehicle.settings.smoothing_lag_s = 0;
  const Published published = serve(vehicle);
  CHECK(published.health.back()["smoothing"]["state"] == "off");
  CHECK(published.smoothed.empty());
}

TEST_CASE("poses go on while the smoother hangs and its overflow is told") {
  const Playback playback(usual_scenario(1, 15), 30);
  Vehicle vehicle = playback.vehicle();
  vehicle.settings.queue_capacity = 128;
  const Published published = serve(vehicle, [](const Service& service) {
    const Hang hang;
    REQUIRE(eventually([] { return thread_named("reckon-smooth") != 0; }));
    const pid_t smoother = thread_named("reckon-smooth");
    const int niceness = std::min(::getpriority(PRIO_PROCESS, 0) + 10, 19);
    CHECK(eventually([&] { return ::getpriority(PRIO_PROCESS, smoother) == niceness; }));
    Hang::seize(smoother);
    REQUIRE(eventually([&] { return hanging_threads == 1 && service.finished(); }));
  });
  CHECK(published.poses.size() == estimate(playback.simulation).poses.size());
  CHECK(published.health.back()["smoothing"]["overflows"] >= 1);
}

}  // namespace reckon::test
