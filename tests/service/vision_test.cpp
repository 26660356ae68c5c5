#include <doctest/doctest.h>
#include <sys/resource.h>

#include "app/service/devices.hpp"
#include "app/service/fused_rig.hpp"
#include "app/service/service.hpp"
#include "ipc/topics.hpp"
#include "recording/dive.hpp"
#include "recording/map_file.hpp"
#include "support/hang.hpp"
#include "support/patch_walk.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"
#include "support/stereo_scenario.hpp"

namespace reckon::test {
namespace {

int judged_of(const nlohmann::json& sensor) {
  return sensor["used"].get<int>() + sensor["rejected"].get<int>() + sensor["dropped"].get<int>();
}

int frames_of(const Playback& playback) {
  // Images are slow to render again.
  if (const fs::path images = playback.dive() / "cam0/data"; fs::exists(images))
    return static_cast<int>(std::distance(fs::directory_iterator(images), {}));
  return static_cast<int>(std::ranges::count(measurements_of(playback.simulation), 0, &Measurement::sensor));
}

int recorded_frames(const Vehicle& vehicle) {
  const WarningHandler ignore = [](const std::string&) {};
  const auto rows = open_dive(vehicle.record.folder, {.all_types = true}, ignore).read({ignore});
  int count = 0;
  while (const auto row = rows->next()) count += row->image || row->tracks ? 1 : 0;
  return count;
}

}  // namespace

TEST_CASE("the service tracks a dive's images and records them and accounts for every frame") {
  const Playback playback(stereo_scenario(4, false), 1);
  Vehicle vehicle = playback.vehicle();
  vehicle.record.folder = playback.temp / "rec";
  const Published published = serve(vehicle);
  const nlohmann::json& health = published.health.back();
  const nlohmann::json& vision = health["vision"];
  INFO(health.dump());
  CHECK(vision["features"] > 20);
  CHECK(vision["pairs_tracked"] > 0);
  CHECK(vision["keyframes"] > 0);
  CHECK(vision["tracker_ms"] > 0);
  const int frames = frames_of(playback);
  CHECK(vision["frames_adjusted"].get<int>() + health["sensors"][0]["lost"].get<int>() == frames);
  CHECK(judged_of(health["sensors"][0]) == frames);
  CHECK(judged_of(health["sensors"][1]) == frames);
  CHECK(published.poses.back()["has_scale"] == true);
  CHECK(health["mapping"]["state"] == "mapping");
  CHECK(recorded_frames(vehicle) + health["record"]["dropped_frames"].get<int>() == 2 * frames);
}

TEST_CASE("the service maps a survey camera's patches and ties them and saves them") {
  const Playback playback(patch_walk({{0, 0}, {2, 0}, {0, 0.3}}), 2);
  Vehicle vehicle = playback.vehicle();
  vehicle.map.save = playback.temp / "site.map";
  const Published published = serve(vehicle);
  const nlohmann::json& mapping = published.health.back()["mapping"];
  INFO(published.health.back().dump());
  CHECK(mapping["views"] > 0);
  CHECK(mapping["ties"] > 0);
  CHECK(read_map_file(vehicle.map.save).map.patches.size() == mapping["patches"]);
}

TEST_CASE("a single camera's own tracks give poses without a scale") {
  Scenario scenario = stereo_scenario(5, true);
  for (const char* name : {"cam1", "imu0", "profiler0"}) scenario.remove(name);
  const Playback playback(scenario, 2);
  Vehicle vehicle = playback.vehicle();
  vehicle.record.folder = playback.temp / "rec";
  const Published published = serve(vehicle);
  CHECK(recorded_frames(vehicle) == frames_of(playback));
  INFO(published.health.back().dump());
  CHECK(published.health.back()["vision"]["frames_located"] > 0);
  CHECK(published.poses.back()["has_scale"] == false);
  CHECK(published.poses.back()["validity"] == "no_scale");
}

TEST_CASE("frames that are broken or of another size are counted and told once for each cause") {
  const Playback playback(stereo_scenario(2, false), 2);
  for (const auto& file : fs::directory_iterator(playback.dive() / "cam0/data"))
    write_file(file, "\xFF\xD8 and no more");
  for (const auto& file : fs::directory_iterator(playback.dive() / "cam1/data"))
    write_file(file, "P5 2 1 255\nab");
  const Published published = serve(playback.vehicle());
  REQUIRE(published.warnings.size() == 2);
  check_contains(std::ranges::min(published.warnings), "'cam0': a frame cannot be decoded: ");
  check_contains(std::ranges::max(published.warnings), "it is 2 by 1 pixels, and 'resolution' is 160 by 120");
  const nlohmann::json& health = published.health.back();
  CHECK(health["vision"]["frames_unreadable"] > 0);
  CHECK(health["vision"]["frames_tracked"] == 0);
  for (const int camera : {0, 1}) CHECK(health["sensors"][camera]["lost"] == frames_of(playback));
}

TEST_CASE("poses go on at the IMU's rate while both vision threads hang") {
  const Playback playback(stereo_scenario(8, true), 2);
  const Published published = serve(playback.vehicle(), [](const Service& service) {
    const Hang hang;
    for (const char* name : {"reckon-track", "reckon-adjust"}) {
      REQUIRE(eventually([name] { return thread_named(name) != 0; }));
      const int niceness = ::getpriority(PRIO_PROCESS, thread_named(name));
      CHECK(niceness == std::min(::getpriority(PRIO_PROCESS, 0) + 5, 19));
      Hang::seize(thread_named(name));
    }
    REQUIRE(eventually([&] { return hanging_threads == 2 && service.finished(); }));
  });
  REQUIRE(published.poses.size() > 600);
  const auto stamp_ns = [](const nlohmann::json& pose) { return pose["timestamp_ns"].get<TimeNs>(); };
  CHECK(stamp_ns(published.poses.back()) - stamp_ns(published.poses.front()) ==
        (std::ssize(published.poses) - 1) * 10'000'000);
  CHECK(std::ranges::any_of(published.health,
                            [](const auto& health) { return health["vision"]["state"] == "stalled"; }));
  check_contains(published.warnings.at(0), "does not answer");
  CHECK(judged_of(published.health.back()["sensors"][0]) == frames_of(playback));
}

TEST_CASE("a calibration is refused unless its camera is only recorded") {
  const fs::path file = source_file("config/vehicles/sonar_stereo_rig.yaml");
  std::string told;
  const WarningHandler warn = [&told](const std::string& text) { told += text; };
  const auto tracked_with = [&](const std::vector<std::string>& assignments) {
    const Rig rig = fused_rig(open_vehicle(file, assignments, warn), warn);
    std::string names;
    for (const char* name : {"cam0", "cam1"}) names += rig.uses(rig.find(name).value_or(0)) ? name : "";
    return names;
  };
  const std::string swapped = "cam1.intrinsics=[800, 600, 1150, 1150, 0]";
  CHECK(tracked_with({}) == "cam0cam1");
  CHECK(tracked_with({"cam0.track=false"}) == "cam1");
  CHECK(tracked_with({swapped, "cam1.track=false"}) == "cam0");
  CHECK(told.empty());
  CHECK(tracked_with({"cam1.camera_model=omni"}) == "cam0");
  check_contains(told, "'cam1' is recorded, but not tracked");
  check_contains(input_error_of([&] {
                   tracked_with({"cam1.camera_model=omni", "cam1.track=true"});
                 }),
                 "omni");
  check_contains(input_error_of([&] { tracked_with({"imu0.track=false"}); }), "only a camera");

  const TempDir temp;
  const std::string text = replaced(read_file(file), "[1151.9, 1151.5,", "[1.9, 1.5,");
  const auto line = std::ranges::count(text.substr(0, text.find("[1.9")), '\n') + 1;
  const Vehicle unfit = open_vehicle(write_file(temp / "unfit.yaml", text), {}, warn);
  const std::string error = input_error_of([&] { (void)fused_rig(unfit, warn); });
  check_contains(error, "unfit.yaml:" + std::to_string(line));
  check_contains(error, "focal lengths");
}

}  // namespace reckon::test
