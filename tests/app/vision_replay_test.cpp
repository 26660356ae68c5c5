#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "app/replay/pipeline.hpp"
#include "common/bytes.hpp"
#include "recording/dive_writer.hpp"
#include "support/dives.hpp"
#include "support/ply.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// Into the cave for a few seconds: IMU, depth, profiler and a stereo pair.
Scenario short_cave(double travel_s, bool with_images) {
  Scenario scenario = load_scenario(source_file("config/scenarios/cave.yaml"));
  std::vector<Waypoint>& waypoints = scenario.path.waypoints;
  waypoints.resize(2);
  waypoints[1].position_m = waypoints[0].position_m + Vec3(0.4 * travel_s, 0, 0);
  waypoints[1].travel_s = travel_s;
  scenario.path.blend_s = 1;
  give_known_start(scenario);
  if (!with_images) scenario.faults_of("cam0").camera.tracks = TrackPlan{60};
  return scenario;
}

struct CaveDive {
  CaveDive(double travel_s, bool with_images) : simulation(short_cave(travel_s, with_images)) {
    DiveWriter writer(dive, simulation.rig(), "a test");
    for (const auto rows = simulation.measurements(); const auto row = rows->next();) writer.write(*row);
    writer.commit();
  }

  Finished replay(std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {"replay", dive, "-o", out});
    return run_reckon(options);
  }
  nlohmann::json summary(const std::vector<std::string>& options = {}) const {
    const Finished finished = replay(options);
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
    return nlohmann::json::parse(read_file(out / "summary.json"));
  }
  void check_refused(const std::vector<std::string>& options, const std::vector<std::string>& parts) const {
    const Finished finished = replay(options);
    CHECK(finished.status == 2);
    for (const std::string& part : parts) check_contains(finished.err, part);
  }
  /// How far the map's points of one source lie from the cave's wall, in rising order.
  [[nodiscard]] std::vector<double> map_errors_m(int source) const {
    std::vector<double> errors;
    const Vec3 inside =
        simulation.truth((kSimulationStartNs + simulation.end_ns()) / 2).T_world_frame.translation;
    for (const Vec3& point : ply_positions(out / "map.ply", source)) {
      const Vec3 ray = point - inside;
      const auto hit = simulation.scene().cast(inside, ray.normalized());
      errors.push_back(hit ? std::abs(hit->range_m - ray.norm()) : 1e9);
    }
    std::sort(errors.begin(), errors.end());
    return errors;
  }

  Simulation simulation;
  TempDir temp;
  fs::path dive = temp / "dive";
  fs::path out = temp / "out";
};

struct PipelineRun : EstimatorListener {
  PipelineRun(const Rig& rig, const std::vector<Arrival>& arrivals)
      : pipeline(rig, {}, *this, {.on_frame = note_frame()}) {
    for (const Arrival& arrival : arrivals) pipeline.add(arrival);
    pipeline.finish();
  }
  decltype(VisionHandlers::on_frame) note_frame() {
    return [this](const TrackedFrame& frame, const WindowUpdate&, const WindowStatus&) {
      frame_ns = frame.time_ns;
    };
  }
  void on_pose(const PoseEstimate& pose) override {
    poses.push_back(
        {static_cast<double>(pose.time_ns), pose.T_world_body.translation.sum(), pose.covariance.trace()});
    poses_with_their_frame += pose.time_ns == frame_ns ? 1 : 0;
  }

  std::vector<Triple> poses;
  TimeNs frame_ns = kNever;
  std::size_t poses_with_their_frame = 0;
  Pipeline pipeline;
};

std::vector<Arrival> arrivals_of(const Simulation& simulation) {
  std::vector<Arrival> all;
  for (const auto rows = simulation.measurements(); const auto row = rows->next();) all.push_back(*row);
  return all;
}

Scenario cameras_alone() {
  Scenario scenario = short_cave(3, false);
  for (const char* name : {"imu0", "depth0", "profiler0"}) scenario.remove(name);
  return scenario;
}

}  // namespace

TEST_CASE("tracks and sonar make the same map each time and from MCAP too") {
  const CaveDive cave(8, false);
  const nlohmann::json summary = cave.summary();
  CHECK(summary["warnings"].empty());
  CHECK(summary["vision"]["located"] > 70);
  CHECK(summary["stage_times_s"]["adjust"] > 0);
  CHECK(lines_of(read_file(cave.out / "state.csv")).back().ends_with(",1"));
  for (const int source : {0, 1}) {
    const std::vector<double> errors = cave.map_errors_m(source);
    REQUIRE(errors.size() > 30);
    CHECK(errors[errors.size() / 2] < 0.15);
  }
  for (const char* part : {"The map from above", "The map from the side", "Tracked features"})
    check_contains(read_file(cave.out / "report.html"), part);

  reckon_ok({"convert", cave.dive, cave.temp / "dive.mcap"});
  reckon_ok({"convert", cave.temp / "dive.mcap", cave.temp / "back"});
  CHECK((read_file(cave.temp / "back/cam1/tracks.csv") == read_file(cave.dive / "cam1/tracks.csv")));
  reckon_ok({"replay", cave.temp / "dive.mcap", "-o", cave.temp / "again"});
  for (const char* name : {"trajectory.tum", "state.csv", "smoothed.tum", "map.ply"})
    CHECK_MESSAGE((read_file(cave.out / name) == read_file(cave.temp / "again" / name)), name);

  const nlohmann::json blind = cave.summary({"--without", "cam0", "--without", "cam1"});
  CHECK(blind["map"]["sonar_points"] == summary["map"]["sonar_points"]);
  CHECK(!blind.contains("vision"));
  cave.summary({"--odometry-only", "--without", "cam0"});
  CHECK(!fs::exists(cave.out / "map.ply"));
}

TEST_CASE("a bad image is skipped and named and a calibration that does not fit is refused") {
  const CaveDive cave(2, true);
  std::vector<fs::path> images(fs::directory_iterator(cave.dive / "cam0/data"), {});
  std::sort(images.begin(), images.end());
  fs::remove(images.at(14));
  fs::resize_file(images.at(16), 500);
  write_file(images.at(17), "P2 1 1 9 9");
  const nlohmann::json summary = cave.summary();
  const std::string warnings = summary["warnings"].dump();
  check_contains(warnings, images[14].string() + ": cannot read it");
  check_contains(warnings, images[16].string() + ": the file is cut short; the frame is skipped");
  check_contains(warnings, images[17].string() + ": the image is 1 by 1");
  const nlohmann::json& camera = summary["sensors"]["cam0"];
  CHECK(camera["used"] > 5);
  CHECK(camera["used"].get<int>() + camera["rejected"].get<int>() + camera["dropped"].get<int>() ==
        images.size());
  // By the time offset found, the last frame may have been exposed after the IMU's last sample.
  CHECK(summary["vision"]["frames"] <= images.size() - 3);
  CHECK(summary["vision"]["frames"] >= images.size() - 4);
  CHECK(summary["vision"]["mean_stereo_matches"] > 20);

  const fs::path file = cave.dive / "cam1/sensor.yaml";
  const std::string keys = read_file(file);
  write_file(file, replaced(keys, "[320, 240]", "[352, 240]"));
  cave.check_refused(
      {}, {"cam1/sensor.yaml:10: 'resolution': the image is 320 by 240", "cam1/data/", "`--without cam1`"});
  write_file(file, replaced(keys, "pinhole", "omni"));
  cave.check_refused({}, {"cam1/sensor.yaml:11: 'camera_model'", "`--without cam1`"});
  cave.check_refused({"--set", "cam0.distortion_coefficients=[1]"}, {"--set cam0.dist", "`--without cam0`"});

  fs::remove_all(cave.dive / "cam0/data");
  const nlohmann::json blind = cave.summary({"--without", "cam1"});
  CHECK(blind["warnings"].size() == 11);
  CHECK(blind["sensors"]["cam0"]["dropped"] == images.size());
}

TEST_CASE("a camera that is of no use is told of with the cause") {
  const CaveDive cave(3, false);
  check_contains(cave.replay({"--set", "cam1.T_BS=[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]"}).err,
                 "'cam1' is not used: by its T_BS it makes no stereo pair with 'cam0'");
  cave.check_refused({"--set", "cam0.resolution=[120,90]", "--set", "cam0.intrinsics=[90,90,60,45]"},
                     {"are not pixels of a 120 by 90 image", "cam0/tracks.csv"});
  std::string renumbered;
  for (const std::string& line : lines_of(read_file(cave.dive / "cam1/tracks.csv")))
    renumbered += replaced(line, ",", ",9999") + "\n";
  write_file(cave.dive / "cam1/tracks.csv", renumbered);
  check_contains(cave.replay().err, "'cam1' hardly ever matches 'cam0'");
  const nlohmann::json mono = cave.summary(
      {"--without", "cam0", "--without", "imu0", "--without", "depth0", "--without", "profiler0"});
  CHECK(mono["has_scale"] == false);
  CHECK(lines_of(read_file(cave.out / "state.csv")).back().ends_with(",0"));
}

TEST_CASE("cutting a dive with cameras after any arrival changes no earlier pose") {
  for (const Scenario& scenario : {short_cave(3, false), cameras_alone()}) {
    const Simulation simulation(scenario);
    const std::vector<Arrival> all = arrivals_of(simulation);
    const PipelineRun whole(simulation.rig(), all);
    const auto frame = std::find_if(all.begin() + std::ssize(all) * 3 / 4, all.end(),
                                    [](const Arrival& one) { return one.tracks != nullptr; });
    for (const int more : {1, 2, 3}) {
      const PipelineRun cut(simulation.rig(), {all.begin(), frame + more});
      REQUIRE((cut.poses.size() > whole.poses.size() / 3 && cut.poses.size() < whole.poses.size()));
      CHECK(std::equal(cut.poses.begin(), cut.poses.end(), whole.poses.begin()));
    }
  }
}

TEST_CASE("cameras alone give each pose its own frame and outlive wrong stamps") {
  const Simulation simulation(cameras_alone());
  std::vector<Arrival> all = arrivals_of(simulation);
  const PipelineRun clean(simulation.rig(), all);
  CHECK(clean.poses.size() > all.size() / 3);
  CHECK(clean.poses_with_their_frame == clean.poses.size());

  for (const std::size_t place : {20, 21}) {
    all[place].arrival_ns = all[place].measurement.time_ns += to_ns(3600);
    all[place + 10].measurement.time_ns -= to_ns(1);
  }
  const PipelineRun upset(simulation.rig(), all);
  CHECK(upset.pipeline.counts(0).out_of_order == 2);
  CHECK(upset.pipeline.status(0).dropped == clean.pipeline.status(0).dropped + 2);
  CHECK(upset.poses.size() == clean.poses.size() - 2);
}

}  // namespace reckon::test
