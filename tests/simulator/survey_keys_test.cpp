#include "app/commands/commands.hpp"
#include "stage.hpp"

namespace reckon::test {
namespace {

std::string survey_text(const std::string& name) {
  return read_file(source_file("config/scenarios/" + name + "_survey.yaml"));
}

}  // namespace

TEST_CASE("a scenario's objects and sightings are read as given") {
  const TempDir temp;
  std::string text = replaced(survey_text("landmark"), "per_hectare: 12.5",
                              "count: 7, area: {centre_m: [900, 0], size_m: [40, 20]}, height_per_size: 1, "
                              "list: [{position_m: [1, 2], size_m: 3}, {position_m: [4, 5, 6]}]");
  text = replaced(
      text, "mode: abeam",
      "bearing_rad: [-1, 2], elevation_rad: [-0.5, 0.25], identities: true, wrong_identity_share: 0.125");
  Scenario scenario = load_scenario(write_file(temp / "s.yaml", text));
  const SightingPlan& plan = scenario.faults_of("landmarks0").sightings;
  CHECK((!plan.abeam && plan.identities && plan.wrong_identity_share == 0.125 && plan.false_share == 0.1));
  CHECK((plan.bearing_rad[1] == 2 && plan.elevation_rad[0] == -0.5 && plan.range_m[0] == 5));
  const Simulation simulation(scenario);
  REQUIRE(simulation.objects().size() == 9);
  CHECK(simulation.objects()[0].position_m == Vec3(1, 2, 14.5));
  CHECK(simulation.objects()[1].position_m == Vec3(4, 5, 6));
  CHECK(std::abs(simulation.objects()[8].position_m.x() - 900) <= 20);
}

TEST_CASE("simulate writes the true objects and removes those of an earlier run") {
  const TempDir temp;
  const std::string text = replaced(survey_text("landmark"), "14400", "20");
  simulate_command({write_file(temp / "s.yaml", text), temp / "dive"});
  const std::vector<std::string> lines = lines_of(read_file(temp / "dive/reference_objects.csv"));
  REQUIRE(lines.size() == 151);
  const Simulation simulation(load_scenario(temp / "s.yaml"));
  CHECK(std::abs(std::stod(lines[1].substr(2)) - simulation.objects()[0].position_m.x()) < 1e-4);
  simulate_command({write_file(temp / "s.yaml", replaced(text, "12.5", "0")), temp / "dive"});
  CHECK(!fs::exists(temp / "dive/reference_objects.csv"));
}

TEST_CASE("each mistake in a survey is named") {
  const std::vector<std::array<std::string, 4>> mistakes = {
      {"landmark", "  survey:", "  laps: 2\n  survey:", "in place of waypoints and laps"},
      {"landmark", "duration_s: 14400, ", "", "duration_s"},
      {"landmark", "wander_m: 8", "wander_m: 30", "out of range"},
      {"landmark", "objects: {", "# {", "needs the scenario's objects"},
      {"landmark", "objects: {", "scene: {cave: {}}\nobjects: {", "a cave has none"},
      {"landmark", "per_hectare: 12.5, ", "", "a count, per_hectare or a list"},
      {"landmark", "per_hectare: 12.5", "per_hectare: 1, count: 1", "not both"},
      {"landmark", "per_hectare: 12.5", "count: 5000", "5000 objects do not fit on 300 by 400 m"},
      {"landmark", "per_hectare: 12.5", "per_hectare: 9, area: {size_m: [1e5, 1e5]}", "more than a million"},
      {"landmark", "per_hectare: 12.5", "list: [{position_m: [1]}]", "[north, east]"},
      {"landmark", "[5, 30]", "[30, 5]", "the first is above the second"},
      {"landmark", "mode: abeam", "mode: sideways", "unknown value 'sideways'"},
      {"landmark", "false_share: 0.1", "false_share: 1", "out of range"},
      {"landmark", "false_share", "wrong_identity_share", "needs identities: true"},
      {"sidescan", "samples: 512", "samples: 40000", "out of range"},
      {"sidescan", "samples: 512", "false_share: 0.1", "unknown key 'false_share'"},
      {"sidescan", "    rate_hz: 10\n    beam", "    beam", "needs rate_hz"},
  };
  const TempDir temp;
  for (const auto& [name, right, wrong, message] : mistakes) {
    const fs::path file = write_file(temp / "s.yaml", replaced(survey_text(name), right, wrong));
    check_contains(input_error_of([&] { (void)load_scenario(file); }), message);
  }
}

}  // namespace reckon::test
