#include <doctest/doctest.h>

#include <csignal>

#include "recording/tum.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {

TEST_CASE("the service and replay agree on the same dive") {
  Scenario scenario = random_scenario(
      3, {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth, SensorType::fix}, 60);
  scenario.rig.sensors[kDvl].latency_s = 0.25;
  const Playback playback(scenario, 50);
  reckon_ok({"replay", playback.dive(), "-o", playback.temp / "out", "--odometry-only"});
  const std::vector<StampedPose> replayed = read_tum(playback.temp / "out/trajectory.tum", {});

  Process service(reckon_command({"run", playback.vehicle_file(), "--wait-for-subscribers", "1"}));
  const std::vector<std::string> lines =
      lines_of(reckon_ok({"echo", "pose", "--endpoint", playback.endpoint(), "-n",
                          std::to_string(replayed.size()), "--timeout", "30"}));
  CHECK(service.wait().status == 0);
  REQUIRE(lines.size() == replayed.size());
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const nlohmann::json pose = nlohmann::json::parse(lines[k]);
    const auto at = [&pose](const char* part, const char* axis) {
      return pose["corrected"][part][axis].get<double>();
    };
    const Vec3 position(at("position_m", "x"), at("position_m", "y"), at("position_m", "z"));
    const Quat rotation(at("orientation", "w"), at("orientation", "x"), at("orientation", "y"),
                        at("orientation", "z"));
    REQUIRE(std::abs(pose["timestamp_ns"].get<TimeNs>() - replayed[k].time_ns) <= 1);
    REQUIRE((position - replayed[k].T_world_body.translation).norm() < 1e-6);
    REQUIRE(rotation.angularDistance(replayed[k].T_world_body.rotation) < 1e-8);
  }
}

TEST_CASE("SIGTERM stops the service cleanly in mid-dive") {
  const Playback playback(usual_scenario(1, 600), 1);
  Process service(reckon_command({"run", playback.vehicle_file()}));
  Process echo(reckon_command({"echo", "health", "--endpoint", playback.endpoint()}));
  REQUIRE(eventually([&] { return echo.out().find("\"pose_valid\": true") != std::string::npos; }));
  service.signal(SIGTERM);
  const Finished finished = service.wait();
  CHECK(finished.status == 0);
  check_contains(finished.err, "stopped");
  CHECK(eventually([&] { return echo.out().find("\"stopping\": true") != std::string::npos; }));
  echo.signal(SIGINT);
  CHECK(echo.wait().status == 0);
}

TEST_CASE("the example subscribers print the same poses") {
  const Playback playback(usual_scenario(1, 10), 100);
  Process service(reckon_command({"run", playback.vehicle_file(), "--wait-for-subscribers", "2"}));
  Process cpp({RECKON_BINARY_DIR "/subscriber", playback.endpoint(), "200"});
  const Finished python = Process({"env", std::string("PYTHONPATH=") + RECKON_BINARY_DIR "/python",
                                   source_file("examples/subscriber.py"), playback.endpoint(), "200"})
                              .wait();
  REQUIRE_MESSAGE(python.status == 0, python.err);
  CHECK((cpp.wait().out == python.out));
  const PoseEstimate last = estimate(playback.simulation).poses.at(199);
  check_contains(lines_of(python.out).at(199),
                 std::to_string(last.time_ns) + " north " +
                     std::to_string(last.T_world_body.translation.x()).substr(0, 3));
}

TEST_CASE("the service takes over neither another's socket nor a file") {
  const Playback playback(usual_scenario(1, 10), 1);
  const Process first(reckon_command({"run", playback.vehicle_file(), "--wait-for-subscribers", "1"}));
  REQUIRE(eventually([&] { return first.err().find("publishing") != std::string::npos; }));
  const Finished second = run_reckon({"run", playback.vehicle_file()});
  CHECK(second.status == 1);
  check_contains(second.err, "is another service running?");

  const fs::path notes = write_file(playback.temp / "notes", "mine");
  CHECK(run_reckon({"run", playback.vehicle_file(), "--set", "service.publish=ipc://" + notes.string()})
            .status == 2);
  CHECK(read_file(notes) == "mine");
}

TEST_CASE("echo fails when nothing comes in time") {
  const TempDir temp;
  const Finished finished =
      run_reckon({"echo", "--endpoint", "ipc://" + (temp / "none").string(), "--timeout", "0.2"});
  CHECK(finished.status == 1);
  check_contains(finished.err, "no 'pose' message from");
}

}  // namespace reckon::test
