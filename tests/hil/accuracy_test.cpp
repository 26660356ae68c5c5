#include <doctest/doctest.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "hil/loop.hpp"
#include "recording/tum.hpp"

namespace reckon::test {
namespace {

/// The service on one vehicle, with a subscriber that saves its track.
struct LiveRun {
  LiveRun(const std::string& vehicle, const std::string& preload)
      // Fixes begin once the devices have started, so that the service and the replay get the same ones.
      : loop(vehicle, 50, "{fix0: {simulate: {sigma_m: 0.5, dropouts_s: [[0, 5], [25, 100]]}}}") {
    logger = std::make_unique<Process>(
        std::vector<std::string>{"env", std::string("PYTHONPATH=") + RECKON_BINARY_DIR "/python",
                                 source_file("examples/track_logger.py"), loop.endpoint(), live, "1000"});
    loop.emulate();
    std::vector<std::string> command = loop.command("run");
    command.insert(command.begin(),
                   {"env", "LD_PRELOAD=" + preload, "ASAN_OPTIONS=verify_asan_link_order=0"});
    service = std::make_unique<Process>(command);
  }

  /// Returns what the service has logged.
  [[nodiscard]] std::string finish() const {
    CHECK(loop.emulator->wait().status == 0);
    service->signal(SIGTERM);
    const Finished finished = service->wait();
    CHECK_MESSAGE(finished.status == 0, finished.err);
    CHECK(logger->wait().status == 0);
    return finished.err;
  }

  void check_error_is_that_of_replay() const {
    const auto rmse_m = [](const fs::path& reference, const fs::path& track) {
      const auto score = nlohmann::json::parse(reckon_ok({"evaluate", reference, track, "--after", "7"}));
      CHECK(score["coverage"] > 0.98);
      return score["rmse_m"].get<double>();
    };
    reckon_ok({"replay", loop.dive, "-o", loop.temp / "direct", "--odometry-only"});
    const double replay_m = rmse_m(loop.dive / "reference.tum", loop.temp / "direct/trajectory.tum");
    const double live_m = rmse_m(loop.reference, live);
    MESSAGE(loop.vehicle.stem().string(), ": service ", live_m, " m, replay ", replay_m, " m");
    CHECK(std::abs(live_m - replay_m) <= std::max(0.1 * replay_m, 0.05));
  }

  void check_recording_gives_the_same_poses() const {
    reckon_ok({"replay", fs::directory_iterator(loop.temp / "recordings")->path(), "-o", loop.temp / "again",
               "--odometry-only"});
    const std::vector<StampedPose> sent = read_tum(live, {});
    const std::vector<StampedPose> again = read_tum(loop.temp / "again/trajectory.tum", {});
    REQUIRE(sent.size() > 400);
    REQUIRE(again.size() >= sent.size());  // The subscriber may have joined late.
    double worst_m = 0;
    for (std::size_t k = 1; k <= sent.size(); ++k) {
      const Vec3 difference =
          sent[sent.size() - k].T_world_body.translation - again[again.size() - k].T_world_body.translation;
      worst_m = std::max(worst_m, difference.norm());
    }
    CHECK(worst_m < 1e-6);
  }

  Loop loop;
  fs::path live = loop.temp / "live.tum";
  std::unique_ptr<Process> logger;
  std::unique_ptr<Process> service;
};

}  // namespace

TEST_CASE(
    "on emulated devices the service errs as a replay does and its recording replays to the same poses") {
  // The AUV goes through libserialport, under a wall clock that jumps.
  const LiveRun auv("survey_auv", RECKON_BINARY_DIR "/libhil_preload.so");
  const LiveRun rov("bluerov2", "");
  check_contains(auv.finish(), "libserialport has the port");
  (void)rov.finish();
  for (const LiveRun* run : {&auv, &rov}) {
    run->check_error_is_that_of_replay();
    run->check_recording_gives_the_same_poses();
  }
}

}  // namespace reckon::test
