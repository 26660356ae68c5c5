#include <doctest/doctest.h>

#include <csignal>

#include "app/supervision/resumption.hpp"
#include "estimator/geometry/rotation.hpp"
#include "recording/dive_writer.hpp"
#include "recording/tum.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

constexpr Geodetic kHarbour{63.44, 10.42};

Checkpoint far_from_harbour() {
  Checkpoint checkpoint{{1, 2, 3}, to_ns(100)};
  PoseEstimate& pose = checkpoint.pose;
  pose.T_world_body = {from_rpy({0.1, -0.2, 2}), {30'000, -40'000, 25}};
  pose.T_smooth_body = Pose{about_down(0.5), {7, 8, 0}} * pose.T_world_body;
  pose.v_world = {1, 0, 0};
  pose.rate_body = {0, 0, 0.01};
  pose.covariance.diagonal().head<6>() << 4, 9, 0.01, 1e-4, 2e-4, 1e-3;
  pose.geodetic = to_geodetic(kHarbour, pose.T_world_body.translation.head<2>());
  pose.heading_is_true = true;
  pose.jump_count = 5;
  return checkpoint;
}

Rig rig_with(const std::vector<SensorType>& types) {
  Rig rig;
  for (const SensorType type : types) rig.sensors.push_back({"sensor", type});
  return rig;
}

/// What the estimator makes of a start, before any aid.
PoseEstimate first_pose_from(const StartPose& start) {
  PoseEstimate pose;
  pose.T_world_body = pose.T_smooth_body = start.T_world_body;
  pose.covariance.diagonal().head<6>() << start.position_sigma_m.cwiseAbs2(),
      start.attitude_sigma_rad.cwiseAbs2();
  pose.heading_is_true = true;
  pose.geodetic = kHarbour;
  return pose;
}

Vec3 position_in(const nlohmann::json& pose, const char* which) {
  const nlohmann::json& p = pose[which]["position_m"];
  return {p["x"].get<double>(), p["y"].get<double>(), p["z"].get<double>()};
}

/// Waits for a pose, and so for a checkpoint, and ends the run with the signal.
Finished run_until_checkpoint(const Playback& playback, int signal) {
  Process service(reckon_command(
      {"run", playback.vehicle_file(), "--set", "checkpoint.file=" + (playback.temp / "state").string()}));
  REQUIRE(eventually([&] {
    return fs::exists(playback.temp / "state") && fs::file_size(playback.temp / "state") == 272 &&
           service.err().find("publishing") != std::string::npos;
  }));
  service.signal(signal);
  return service.wait();
}

}  // namespace

TEST_CASE("a checkpoint reads back, and no damage to it goes unnoticed") {
  const TempDir temp;
  const Checkpoint written = far_from_harbour();
  write_checkpoint(temp / "state", written);
  const Checkpoint read = read_checkpoint(temp / "state");
  CHECK((read.boot == written.boot && read.taken_ns == written.taken_ns));
  CHECK((read.pose.T_world_body.translation == written.pose.T_world_body.translation));
  CHECK((read.pose.T_smooth_body.rotation == written.pose.T_smooth_body.rotation));
  CHECK((read.pose.v_world == written.pose.v_world && read.pose.rate_body == written.pose.rate_body));
  CHECK((read.pose.covariance == written.pose.covariance));
  CHECK(read.pose.geodetic->longitude_deg == written.pose.geodetic->longitude_deg);
  CHECK((read.pose.heading_is_true && read.pose.has_scale && read.pose.jump_count == 5));

  const std::string bytes = read_file(temp / "state");
  const auto error_of = [&](const std::string& contents) {
    return input_error_of([&] { (void)read_checkpoint(write_file(temp / "bad", contents)); });
  };
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    std::string flipped = bytes;
    flipped[k] ^= 0x10;
    check_contains(error_of(flipped), k / 4 == 1 ? "later version" : "damaged");
    check_contains(error_of(bytes.substr(0, k)), "damaged");
  }
  check_contains(error_of(bytes + "x"), "damaged");
}

TEST_CASE("a checkpoint that is stale, or of another boot or frame, is not resumed from") {
  Checkpoint checkpoint = far_from_harbour();
  Rig rig{.origin = kHarbour};
  const auto obstacle = [&](double now_s, const BootId& boot = {1, 2, 3}) {
    return obstacle_to_resuming(checkpoint, {}, rig, boot, to_ns(now_s));
  };
  CHECK(obstacle(159).empty());
  check_contains(obstacle(161), "61.0 s old");
  check_contains(obstacle(101, {9}), "reboot");
  check_contains(obstacle(99), "reboot");
  rig.origin->latitude_deg += 1e-5;
  check_contains(obstacle(101), "origin has changed");
  checkpoint.pose.v_world.x() = NAN;
  check_contains(obstacle(101), "run away");
}

TEST_CASE("a resumed run keeps the origin that a fix gave, and grows less certain with the time gone") {
  const Checkpoint checkpoint = far_from_harbour();
  Rig soon = rig_with({SensorType::fix, SensorType::depth});
  Rig late = soon;
  Resumption resumption(checkpoint, {}, soon, false, to_ns(102));
  const Resumption other(checkpoint, {}, late, false, to_ns(130));
  CHECK(to_north_east(kHarbour, soon.origin.value()).norm() < 1e-6);
  CHECK((soon.start.value().T_world_body.translation - Vec3(30'002, -40'000, 25)).norm() < 1e-9);
  CHECK(soon.start->position_sigma_m.x() == doctest::Approx(std::sqrt(9 + 3 * 3 * 0.5)));
  CHECK(late.start.value().position_sigma_m.x() == doctest::Approx(std::sqrt(9 + 31 * 31 * 0.5)));
  CHECK(late.start->attitude_sigma_rad.z() > 5 * soon.start->attitude_sigma_rad.z());

  // The devices take 8 s to open.
  PoseEstimate pose = first_pose_from(*soon.start);
  resumption.amend(pose, to_ns(110));
  CHECK(pose.jump_count == 6);
  CHECK(pose.covariance(0, 0) == doctest::Approx(9 + 10 * 10 * 0.5));
  const Pose& smooth = checkpoint.pose.T_smooth_body;
  CHECK((pose.T_smooth_body.translation - smooth.translation - about_down(0.5) * Vec3(10, 0, 0)).norm() <
        1e-6);
  CHECK(pose.T_smooth_body.rotation.angularDistance(smooth.rotation) < 1e-9);

  PoseEstimate fixed = first_pose_from(*soon.start);
  fixed.covariance(0, 0) = 1;
  fixed.jump_count = 1;
  resumption.amend(fixed, to_ns(111));
  CHECK(fixed.covariance(0, 0) == 1);
  CHECK(fixed.jump_count == 7);
}

TEST_CASE("a resumed run claims no more of its frame than the last one knew") {
  Checkpoint checkpoint = far_from_harbour();
  SUBCASE("no north") {
    checkpoint.pose.heading_is_true = false;
    Rig rig = rig_with({SensorType::gyro, SensorType::dvl});
    Resumption resumption(checkpoint, {}, rig, false, to_ns(101));
    PoseEstimate pose = first_pose_from(rig.start.value());
    resumption.amend(pose, to_ns(101));
    CHECK(!pose.heading_is_true);
  }
  SUBCASE("no fix yet") {
    checkpoint.pose.geodetic.reset();
    Rig rig = rig_with({SensorType::ahrs, SensorType::fix});
    rig.origin = kHarbour;
    Resumption resumption(checkpoint, {}, rig, false, to_ns(101));
    PoseEstimate pose = first_pose_from(rig.start.value());
    PoseEstimate fixed = pose;
    fixed.covariance(0, 0) = 1;
    resumption.amend(pose, to_ns(101));
    resumption.amend(fixed, to_ns(102));
    CHECK(!pose.geodetic);
    CHECK(fixed.geodetic.has_value());
  }
  SUBCASE("fixes have yet to find north") {
    checkpoint.pose.heading_is_true = false;
    Rig rig = rig_with({SensorType::gyro, SensorType::fix});
    rig.start.emplace();
    Resumption resumption(checkpoint, {}, rig, false, to_ns(100));
    CHECK((rig.origin && !rig.start));
    PoseEstimate pose;
    pose.T_smooth_body.rotation = from_rpy({0.1, -0.2, 0});
    resumption.amend(pose, to_ns(100));
    CHECK((pose.T_smooth_body.translation - checkpoint.pose.T_smooth_body.translation).norm() < 1e-6);
    CHECK(pose.T_smooth_body.rotation.angularDistance(checkpoint.pose.T_smooth_body.rotation) < 1e-9);
  }
}

TEST_CASE("after kill -9 the service goes on where it was, and its recording replays in that frame") {
  Scenario scenario = usual_scenario(1, 60);
  scenario.path = cruise(60);
  const Playback playback(scenario, 20);
  const fs::path state = playback.temp / "state";
  write_file(playback.vehicle_file(), read_file(playback.vehicle_file()) +
                                          "checkpoint: {file: state, period_s: 0.01, max_age_s: 3600}\n");
  // The first run's sensors end at 30 s, and the second's begin there. A last sample keeps each run alive.
  const auto play = [&](double from_s, double to_s) {
    Rig rig = playback.simulation.rig();
    if (from_s > 0) rig.origin.reset();
    fs::remove_all(playback.dive());
    DiveWriter writer(playback.dive(), rig, "a part");
    for (const Measurement& measurement : measurements_of(playback.simulation)) {
      if (const double time_s = dive_time_s(measurement.time_ns); time_s >= from_s && time_s < to_s)
        writer.write(measurement);
    }
    writer.write(Measurement{kSimulationStartNs + to_ns(1e5), kDepth, DepthSample{10}});
    writer.commit();
  };
  play(0, 30);
  Process first(reckon_command({"run", playback.vehicle_file()}));
  const Vec3 halfway_m = Vec3(0.48, 0.64, 0) * 30 + Vec3(0, 0, 10);
  REQUIRE(eventually([&] {
    return fs::exists(state) &&
           (read_checkpoint(state).pose.T_world_body.translation - halfway_m).norm() < 1.5;
  }));
  first.signal(SIGKILL);
  CHECK(first.wait().status == -SIGKILL);
  const PoseEstimate last = read_checkpoint(state).pose;

  play(30, 40);
  Process second(reckon_command({"run", playback.vehicle_file(), "--wait-for-subscribers", "1", "--set",
                                 "record.folder=" + (playback.temp / "recordings").string()}));
  const std::vector<std::string> lines = lines_of(
      reckon_ok({"echo", "pose", "--endpoint", playback.endpoint(), "-n", "400", "--timeout", "30"}));
  second.signal(SIGTERM);
  check_contains(second.wait().err, "resuming after a crash");
  CHECK(!fs::exists(state));

  const nlohmann::json begin = nlohmann::json::parse(lines.front());
  const nlohmann::json end = nlohmann::json::parse(lines.back());
  const double sigma_m = std::sqrt(begin["covariance"][0].get<double>());
  CHECK(begin["jump_count"].get<std::uint32_t>() == last.jump_count + 1);
  CHECK(sigma_m > std::hypot(last.position_sigma_m().x(), 0.5));
  CHECK((position_in(begin, "corrected") - last.T_world_body.translation).norm() < 2 * sigma_m);
  CHECK((position_in(begin, "smooth") - last.T_smooth_body.translation).norm() < 2 * sigma_m);
  CHECK(end["valid"].get<bool>());
  const Vec3 end_m = position_in(end, "corrected");
  const double run_s = to_seconds(end["timestamp_ns"].get<TimeNs>() - begin["timestamp_ns"].get<TimeNs>());
  CHECK((end_m - position_in(begin, "corrected") - run_s * Vec3(0.48, 0.64, 0)).head<2>().norm() < 0.5);
  const Geodetic place{end["geodetic"]["latitude_deg"], end["geodetic"]["longitude_deg"]};
  CHECK((to_north_east(*scenario.rig.origin, place) - end_m.head<2>()).norm() < 1e-3);

  reckon_ok({"replay", fs::directory_iterator(playback.temp / "recordings")->path(), "-o",
             playback.temp / "out", "--odometry-only"});
  CHECK((read_tum(playback.temp / "out/trajectory.tum", {}).at(399).T_world_body.translation - end_m).norm() <
        1e-5);
}

TEST_CASE("the service begins afresh after a clean stop, and after damage to its checkpoint") {
  const Playback playback(usual_scenario(1, 90), 1);
  const fs::path state = playback.temp / "state";
  CHECK(run_until_checkpoint(playback, SIGTERM).status == 0);
  CHECK(!fs::exists(state));
  CHECK(run_until_checkpoint(playback, SIGKILL).err.find("resuming") == std::string::npos);

  fs::resize_file(state, 100);
  const Finished finished = run_until_checkpoint(playback, SIGTERM);
  CHECK(finished.status == 0);
  check_contains(finished.err, "not resuming from " + state.string() + ": it is damaged");
}

TEST_CASE("a checkpoint that cannot be kept stops nothing and replaces nothing") {
  const Playback playback(usual_scenario(1, 10), 1);
  const auto warns = [&](const fs::path& file, const std::string& warning) {
    Process service(
        reckon_command({"run", playback.vehicle_file(), "--set", "checkpoint.file=" + file.string()}));
    CHECK(eventually([&] { return service.err().find(warning) != std::string::npos; }));
    service.signal(SIGTERM);
    CHECK(service.wait().status == 0);
  };
  warns(playback.temp / "missing/state", "the checkpoint cannot be written");
  warns(write_file(playback.temp / "notes", "mine"), "it is no checkpoint");
  CHECK(read_file(playback.temp / "notes") == "mine");
}

}  // namespace reckon::test
