#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "recording/map_file.hpp"
#include "recording/tum.hpp"
#include "support/dives.hpp"
#include "support/process.hpp"
#include "support/small_survey.hpp"

namespace reckon::test {
namespace {

/// A small survey, replayed into temp/first with its map saved.
struct SavedSurvey {
  explicit SavedSurvey(const Scenario& scenario) : simulation(scenario) {
    write_dive(simulation, temp / "dive");
    reckon_ok({"replay", temp / "dive", "-o", temp / "first", "--save-map", map});
  }

  /// Replays another dive into temp/second, with the map loaded and saved again. Returns its summary.
  [[nodiscard]] nlohmann::json revisit(const Simulation& second) const {
    write_dive(second, temp / "again");
    reckon_ok({"replay", temp / "again", "-o", temp / "second", "--load-map", map, "--save-map", map});
    return nlohmann::json::parse(read_file(temp / "second/summary.json"));
  }

  TempDir temp;
  fs::path map = temp / "first/site.map";
  Simulation simulation;
};

double miss_of(const Simulation& simulation, const StampedPose& pose) {
  return (simulation.truth(pose.time_ns).T_world_frame.translation - pose.T_world_body.translation).norm();
}

}  // namespace

TEST_CASE("replay writes the landmarks and the same bytes each time and removes stale ones") {
  const SavedSurvey survey(small_survey(300));
  const TempDir& temp = survey.temp;
  reckon_ok({"replay", temp / "dive", "-o", temp / "out", "--save-map", temp / "out/site.map"});
  for (const char* name : {"landmarks.csv", "smoothed.tum", "trajectory.tum", "site.map"})
    CHECK(read_file(temp / "first" / name) == read_file(temp / "out" / name));

  const nlohmann::json summary = nlohmann::json::parse(read_file(temp / "out/summary.json"));
  CHECK(summary["mapping"]["loops"] > 0);
  CHECK(summary["stage_times_s"]["mapper"] > 0);
  const std::vector<std::string> rows = lines_of(read_file(temp / "out/landmarks.csv"));
  CHECK(rows.size() == summary["mapping"]["landmarks"].get<std::size_t>() + 1);
  CHECK(std::ranges::count(rows.front(), ',') == std::ranges::count(rows.back(), ','));
  for (const char* part :
       {"The landmarks from above", "class='loop' points", "dots station", "bearing (rad)"})
    check_contains(read_file(temp / "out/report.html"), part);

  reckon_ok({"replay", temp / "dive", "-o", temp / "out", "--odometry-only"});
  CHECK(!fs::exists(temp / "out/landmarks.csv"));
}

TEST_CASE("a second dive with no start ends up in the frame of the first") {
  const SavedSurvey survey(small_survey(400));
  const std::size_t surveyed = read_map_file(survey.map).map.maps.size();
  const Simulation second(lost_in_small_survey(160));
  const nlohmann::json summary = survey.revisit(second);
  REQUIRE(summary["mapping"]["relocalised"] == true);
  CHECK(summary["warnings"].empty());
  const std::vector<StampedPose> live = read_tum(survey.temp / "second/trajectory.tum", {});
  CHECK(miss_of(second, live.front()) > 50);
  CHECK(miss_of(second, live.back()) < 3);
  for (const StampedPose& pose : read_tum(survey.temp / "second/smoothed.tum", {}))
    REQUIRE(miss_of(second, pose) < 3);
  CHECK(read_map_file(survey.map).map.maps.size() >= surveyed);
}

TEST_CASE("a dive over other ground is not relocalised and leaves the map as it was") {
  const SavedSurvey survey(small_survey(200));
  const std::string saved = read_file(survey.map);
  Scenario elsewhere = lost_in_small_survey(160);
  elsewhere.seed = 2;
  const nlohmann::json summary = survey.revisit(Simulation(elsewhere));
  CHECK(summary["mapping"]["relocalised"] == false);
  check_contains(summary["warnings"].dump(), "never found in this map");
  CHECK(read_file(survey.map) == saved);
}

TEST_CASE("replay refuses an unfit map before it writes anything") {
  const TempDir temp;
  write_dive(Simulation(small_survey(20)), temp / "dive");
  const std::string cut = read_file(source_file("tests/maps/version_1.map")).substr(0, 700);
  const fs::path map = write_file(temp / "cut.map", cut);
  const auto refusal_of = [&](std::vector<std::string> options) {
    options.insert(options.begin(), {"replay", temp / "dive", "-o", temp / "out"});
    const Finished finished = run_reckon(options);
    CHECK(finished.status == 2);
    return finished.err;
  };
  for (const char* option : {"--load-map", "--save-map"})
    check_contains(refusal_of({option, map}), "cut.map: the map is cut short");
  check_contains(refusal_of({"--load-map", temp / "none.map"}), "none.map: cannot read it");
  check_contains(refusal_of({"--save-map", temp / "new.map", "--odometry-only"}), "skips mapping");
  check_contains(refusal_of({"--save-map", temp / "new.map", "--without", "landmarks0"}), "needs a sensor");
  CHECK(read_file(map) == cut);
  CHECK(!fs::exists(temp / "out"));
}

}  // namespace reckon::test
