// Stereo patches as landmarks, on rendered frames a metre apart.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "app/replay/pipeline.hpp"
#include "recording/map_file.hpp"
#include "recording/tum.hpp"
#include "support/patch_walk.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

const std::vector<Vec2> kPatchLoop = {{0, 0}, {7, 0}, {7, 6}, {0, 6}, {0, -1}};

Settings patches_only() {
  Settings settings;
  settings.visual_odometry = false;
  return settings;
}

double worst_view_miss(const Simulation& simulation, const Atlas& atlas) {
  const SensorId camera = simulation.rig().find(SensorType::camera).value_or(0);
  double worst_m = 0;
  for (const Atlas::View& view : atlas.views) {
    const Pose truth = simulation.T_world_camera(camera, view.stamp_ns);
    worst_m = std::max(worst_m, (truth.translation - view.T_world_camera.translation).norm());
  }
  return worst_m;
}

/// Gives a second mapper only the closed submaps, and each surface only then.
struct LateMapping : EstimatorListener {
  explicit LateMapping(const Rig& rig) : maker(rig, patches_only()) {}

  void on_pose(const PoseEstimate& /*pose*/) override {}
  void on_submap(const Submap& submap) override {
    if (!submap.is_closed) return;
    for (const SubmapView& view : std::span(submap.views).first(submap.view_count)) {
      auto pair = frames.extract(view.stamp_ns);
      if (pair) mapper.add(SeenSurface{maker.make(pair.mapped().at(0), pair.mapped().at(1)), view.key});
    }
    mapper.add(submap);
  }

  std::map<TimeNs, std::vector<Frame>> frames;
  SurfaceMaker maker;
  Mapper mapper{patches_only(), true};
};

nlohmann::json replay_walk(const Simulation& simulation, const fs::path& folder,
                           std::vector<std::string> options = {}) {
  write_dive(simulation, folder / "dive");
  options.insert(options.begin(), {"replay", folder / "dive", "-o", folder / "out"});
  reckon_ok(options);
  return nlohmann::json::parse(read_file(folder / "out/summary.json"));
}

}  // namespace

TEST_CASE("surfaces that come a whole submap late still close the loop") {
  const Simulation simulation(patch_walk(kPatchLoop));
  LateMapping late(simulation.rig());
  Pipeline pipeline(simulation.rig(), patches_only(), late, {}, nullptr, false);
  ImageDecoder decoder;
  const auto stream = simulation.measurements();
  while (const auto arrival = stream->next()) {
    if (arrival->image) {
      Frame& frame = late.frames[arrival->measurement.time_ns].emplace_back();
      frame.time_ns = arrival->measurement.time_ns;
      REQUIRE(decoder.decode(*arrival->image, frame).empty());
    }
    pipeline.add(*arrival);
  }
  pipeline.finish();

  const Atlas atlas = late.mapper.atlas();
  const auto closes_loop = [](const Atlas::Tie& tie) { return to_seconds(tie.view_ns - tie.patch_ns) > 25; };
  CHECK(std::ranges::any_of(atlas.ties, closes_loop));
  CHECK(worst_view_miss(simulation, atlas) < 0.1);
  const Vec3 drift_m = pipeline.estimator().settled().filter().nav().p_world -
                       simulation.truth(simulation.end_ns()).T_world_frame.translation;
  CHECK(drift_m.norm() > 1);
}

TEST_CASE("a start far from the origin is as certain as stated whatever the baseline") {
  Scenario scenario = patch_walk({{900, 0}, {901, 0}});
  give_tracks(scenario);
  CHECK(see(Simulation(scenario)).poses.at(0).position_sigma_m().maxCoeff() < 0.002);
}

TEST_CASE("ripples and tiles close no false loop") {
  for (const TexturePattern pattern : {TexturePattern::ripples, TexturePattern::tiles}) {
    Scenario scenario = patch_walk({{0, 0}, {5, 0}, {5, 2}, {0, 2}});
    ScenePlan scene = scenario.scene.value_or(ScenePlan());
    scene.seabed = SeabedPlan{24};
    scene.texture = {.pattern = pattern, .period_m = 0.5};
    scenario.scene = scene;
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation, {{patches_only()}})[0];
    CHECK(result.mapping.patches >= 3);
    std::map<TimeNs, Vec3> misses_m;
    const SensorId camera = simulation.rig().find(SensorType::camera).value_or(0);
    for (const Atlas::View& view : result.atlas.views) {
      misses_m[view.stamp_ns] =
          view.T_world_camera.translation - simulation.T_world_camera(camera, view.stamp_ns).translation;
    }
    for (const Atlas::Tie& tie : result.atlas.ties)
      CHECK((misses_m.at(tie.view_ns) - misses_m.at(tie.patch_ns)).norm() < 0.1);
  }
}

TEST_CASE("a dive with no start finds itself among the patches of a saved map") {
  const TempDir temp;
  const fs::path map = temp / "site.map";
  const nlohmann::json first =
      replay_walk(Simulation(patch_walk({{0, 0}, {10, 0}})), temp / "first", {"--save-map", map});
  CHECK(read_map_file(map).map.patches.size() == first["mapping"]["patches"]);
  check_contains(read_file(temp / "first/out/report.html"), "The patches from above");

  Scenario scenario = patch_walk({{10, 1}, {2, 1}});
  scenario.rig.start.reset();
  const Simulation second(scenario);
  REQUIRE(replay_walk(second, temp / "second", {"--load-map", map})["mapping"]["relocalised"] == true);
  const std::vector<StampedPose> smoothed = read_tum(temp / "second/out/smoothed.tum", {});
  CHECK(score_of(second, smoothed, Alignment::none).rmse_m < 0.2);
}

TEST_CASE("cameras alone that lose sight invent no motion and write a map in pieces") {
  Scenario scenario = patch_walk({{0, 0}, {17, 0}});
  keep_only(scenario, {"cam0", "cam1"});
  scenario.water.blackouts_s = {{7.6, 14.4}};
  const Simulation simulation(scenario);
  const TempDir temp;
  const nlohmann::json summary = replay_walk(simulation, temp.path());
  CHECK(summary["vision"]["stretches"].size() == 2);
  CHECK(summary["map"]["pieces"].size() == 2);
  check_contains(summary["warnings"].dump(), "1 break(s)");
  CHECK(fs::exists(temp / "out/map_piece_2.ply"));
  std::map<int, Vec3> live;
  for (const StampedPose& pose : read_tum(temp / "out/trajectory.tum", {}))
    live[static_cast<int>(std::lround(dive_time_s(pose.time_ns)))] = pose.T_world_body.translation;
  CHECK((live.at(7) - live.at(3)).norm() > 3);
  CHECK((live.at(15) - live.at(7)).norm() < 0.1);
}

}  // namespace reckon::test
