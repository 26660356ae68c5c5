#include <doctest/doctest.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "hil/loop.hpp"

namespace reckon::test {

TEST_CASE("on emulated cameras and an IMU the service follows the dive as a replay does") {
  Loop loop("stereo_auv", R"(
seabed_depth_m: 5
scene: {seabed: {}}
path:
  sway_rad: [0.03, 0.015, 0.01]
  waypoints:
    - {position_m: [0, 0, 2], hold_s: 4}
    - {position_m: [2.5, 0, 2.3], travel_s: 4}
    - {position_m: [4, 2, 2.3], travel_s: 4}
)");
  for (const char* sensor : {"ahrs0", "dvl0", "depth0", "fix0"}) fs::remove_all(loop.dive / sensor);
  const fs::path live = loop.temp / "live.tum";
  Process logger({"env", std::string("PYTHONPATH=") + RECKON_BINARY_DIR "/python",
                  source_file("examples/track_logger.py"), loop.endpoint(), live, "1000"});
  loop.emulate();
  Process service(loop.command("run"));
  CHECK(loop.emulator->wait().status == 0);
  service.signal(SIGTERM);
  const Finished finished = service.wait();
  REQUIRE_MESSAGE(finished.status == 0, finished.err);
  reckon_ok({"replay", loop.dive, "-o", loop.temp / "direct", "--odometry-only"});
  CHECK(logger.wait().status == 0);

  const auto rmse_m = [](const fs::path& reference, const fs::path& track) {
    const std::string score = reckon_ok({"evaluate", reference, track, "--after", "4", "--align", "rigid"});
    return nlohmann::json::parse(score)["rmse_m"].get<double>();
  };
  const double replay_m = rmse_m(loop.dive / "reference.tum", loop.temp / "direct/trajectory.tum");
  const double live_m = rmse_m(loop.reference, live);
  MESSAGE("service ", live_m, " m, replay ", replay_m, " m");
  CHECK(replay_m < 0.03);
  CHECK(live_m < replay_m + 0.03);
}

}  // namespace reckon::test
