#include <doctest/doctest.h>
#include <sys/resource.h>

#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "recording/map_file.hpp"
#include "support/hang.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"
#include "support/small_survey.hpp"

namespace reckon::test {

TEST_CASE("the ring to the mapper skips open submaps and keeps closed ones until it is full") {
  Submap submap(0, 1);
  MappingLinks links(submap);
  for (int k = 0; k < 200; ++k) links.offer(submap, {});
  CHECK(links.submaps.size() == 1);
  CHECK(links.submaps.dropped() == 0);
  submap.is_closed = true;
  for (int k = 0; k < 70; ++k) links.offer(submap, {});
  CHECK(links.submaps.size() == 64);
  CHECK(links.submaps.dropped() == 7);

  CHECK(links.take_answer() == nullptr);
  for (const TimeNs time_ns : {1, 2}) links.answer({time_ns});
  CHECK(links.take_answer()->time_ns == 2);
  CHECK(links.take_answer() == nullptr);
}

TEST_CASE("the service saves its map and the next run relocalises in it") {
  const Playback survey(small_survey(300), 300);
  write_file(survey.vehicle_file(), read_file(survey.vehicle_file()) + "map: {save: site.map}\n");
  const nlohmann::json first = serve(survey.vehicle()).health.back()["mapping"];
  CHECK(first["saves"] == 1);
  CHECK(first["landmarks"] == read_map_file(survey.temp / "site.map").map.landmarks.size());

  // Slow enough for the correction to be back before the end, on a busy machine too.
  const Playback again(lost_in_small_survey(160), 20);
  const Published published =
      serve(open_vehicle(again.vehicle_file(), {"map.load=" + (survey.temp / "site.map").string()}, {}));
  CHECK(published.health.front()["mapping"]["state"] == "searching");
  CHECK(published.health.back()["mapping"]["relocalised"] == true);
  const nlohmann::json& last = published.poses.back();
  const Vec3 truth_m = again.simulation.truth(last["timestamp_ns"].get<TimeNs>()).T_world_frame.translation;
  CHECK(std::abs(last["corrected"]["position_m"]["x"].get<double>() - truth_m.x()) < 3);
  CHECK(std::abs(last["smooth"]["position_m"]["x"].get<double>() - truth_m.x()) > 30);
  CHECK(std::abs(published.smoothed.back()["corrected"]["position_m"]["x"].get<double>() - truth_m.x()) < 3);
}

TEST_CASE("a save that fails is a warning and is tried again") {
  const Playback playback(small_survey(120), 50);
  Vehicle vehicle = playback.vehicle();
  vehicle.map = {.save = playback.temp / "unmounted/site.map", .save_period_s = 0.01};
  const Published published = serve(vehicle);
  CHECK(published.health.back()["mapping"]["state"] == "mapping");
  CHECK(published.health.back()["mapping"]["failed_saves"] > 1);
  check_contains(published.warnings.at(0), "no such folder");
  check_contains(published.warnings.at(1), "the map is not saved: ");
}

TEST_CASE("poses go on at full rate while the mapper hangs") {
  const Playback playback(small_survey(150), 20);
  const Published published = serve(playback.vehicle(), [](const Service& service) {
    const Hang hang;
    REQUIRE(eventually([] { return thread_named("reckon-map") != 0; }));
    const pid_t mapper = thread_named("reckon-map");
    CHECK(::getpriority(PRIO_PROCESS, mapper) == std::min(::getpriority(PRIO_PROCESS, 0) + 10, 19));
    Hang::seize(mapper);
    REQUIRE(eventually([&] { return hanging_threads == 1 && service.finished(); }));
  });
  CHECK(published.poses.size() == estimate(playback.simulation).poses.size());
  CHECK(std::ranges::any_of(published.health,
                            [](const auto& health) { return health["mapping"]["state"] == "stalled"; }));
  check_contains(published.warnings.at(0), "the mapper does not answer");
  // It catches up on the closed submaps.
  CHECK(published.health.back()["mapping"]["submaps"] > 1);
  CHECK(published.health.back()["mapping"]["restarts"] == 0);
}

}  // namespace reckon::test
