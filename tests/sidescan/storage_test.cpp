#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "app/convert/capture.hpp"
#include "recording/dive_writer.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

const std::vector<Ping> kStoredPings = {{{30, {1, 2, 255}}, {0.1 + 0.2, {9}, 0.125}, 4.5},
                                        {{}, {75, {65535, 256}}}};

fs::path write_pings(const fs::path& folder) {
  Rig rig = typical_rig({SensorType::sidescan});
  rig.sensors.push_back({.name = "marks", .type = SensorType::landmarks, .sigma = {1, 1, 1}});
  DiveWriter writer(folder, rig, "pings");
  for (TimeNs k = 0; k < 2; ++k)
    writer.write(
        Arrival{.measurement = {k, 0, SidescanSample{}}, .ping = std::make_shared<Ping>(kStoredPings[k])});
  writer.write(Measurement{5, 1, LandmarkSample{2, 0.5, 0, 7, {0.25, NAN, 0.5}}});
  writer.write(Measurement{5, 1, LandmarkSample{3, 0.5, 0}});
  writer.commit();
  return folder;
}

std::vector<Arrival> arrivals_in(const fs::path& path, std::string& warnings) {
  const WarningHandler warn = [&warnings](const std::string& warning) { warnings += warning; };
  const auto rows = open_dive(path, {}, warn).read({warn});
  std::vector<Arrival> all;
  while (const auto row = rows->next()) all.push_back(*row);
  return all;
}

}  // namespace

TEST_CASE("pings and a sighting's own sigmas go to MCAP and back without loss") {
  const TempDir temp;
  reckon_ok({"convert", write_pings(temp / "dive"), temp / "dive.mcap"});
  reckon_ok({"convert", temp / "dive.mcap", temp / "back"});
  for (const char* file : {"sidescan0/data.csv", "sidescan0/echoes.bin", "marks/data.csv"})
    CHECK(read_file(temp / "dive" / file) == read_file(temp / "back" / file));
  CHECK(read_file(temp / "dive/sidescan0/echoes.bin") == std::string("RKECHO01\1\2\xFF\x09\xFF\xFF\0\1", 16));
  for (const char* name : {"dive", "dive.mcap"}) {
    std::string warnings;
    const auto all = arrivals_in(temp / name, warnings);
    REQUIRE(all.size() == 4);
    for (std::size_t k = 0; k < 2; ++k) {
      CHECK(all[k].arrival_ns == all[k].measurement.time_ns);
      CHECK(
          (all[k].ping->port == kStoredPings[k].port && all[k].ping->starboard == kStoredPings[k].starboard));
    }
    CHECK(all[0].ping->altitude_m == 4.5);
    CHECK(std::get<LandmarkSample>(all[2].measurement.sample).sigma[2] == 0.5);
    CHECK(std::isnan(std::get<LandmarkSample>(all[3].measurement.sample).sigma[2]));
  }
}

TEST_CASE("a fault in a side-scan's files is named") {
  const TempDir temp;
  const fs::path folder = write_pings(temp / "dive") / "sidescan0";
  const std::string echoes = read_file(folder / "echoes.bin");
  std::string warnings;
  const auto error = [&] { return input_error_of([&] { arrivals_in(temp / "dive", warnings); }); };
  write_file(folder / "echoes.bin", echoes.substr(0, echoes.size() - 1));
  CHECK(arrivals_in(temp / "dive", warnings).size() == 3);
  check_contains(warnings, "echoes.bin: it ends before the samples of 1 pings");
  write_file(folder / "data.csv", "#\n1,nan,30,1,30,1,99999,1,2,8\n");
  check_contains(error(), "data.csv:2: port_samples must be a whole number from 0 to 32768");
  write_file(folder / "echoes.bin", "RKECHO02");
  check_contains(error(), "newer Reckon");
  fs::remove(folder / "echoes.bin");
  check_contains(error(), "echoes.bin: cannot read it");
}

TEST_CASE("the service sights objects in played pings and records both") {
  Scenario scenario = load_scenario(source_file("config/scenarios/sidescan_survey.yaml"));
  scenario.path = cruise(30);
  scenario.scene.reset();
  scenario.seabed_depth_m = scenario.path.waypoints.front().position_m.z() + 4;
  const Vec2 start_m = scenario.path.waypoints.front().position_m.head<2>();
  scenario.objects = {{{start_m + Vec2(-5, 14), 1.2}, {start_m + Vec2(17, 6), 1.2}}};
  const Playback playback(scenario, 60);
  write_file(playback.vehicle_file(), read_file(playback.vehicle_file()) + "record: {folder: rec}\n");
  serve(playback.vehicle());

  const TempDir& temp = playback.temp;
  reckon_ok({"convert", temp / "rec", temp / "back"});
  CHECK(
      (read_file(temp / "back/sidescan0/echoes.bin") == read_file(playback.dive() / "sidescan0/echoes.bin")));
  CHECK(lines_of(read_file(temp / "back/recorded/sidescan0.sightings.csv")).size() == 3);
  reckon_ok({"replay", temp / "rec", "-o", temp / "out", "--odometry-only"});
  const auto summary = nlohmann::json::parse(read_file(temp / "out/summary.json"));
  CHECK(summary["sensors"]["sidescan0"]["sidescan"]["sightings"] == 2);
  CHECK(summary["sensors"]["sidescan0"]["too_late"] == 0);
  CHECK(summary["warnings"].empty());
}

}  // namespace reckon::test
