// Simulated surveys with landmarks. `./dev accuracy` runs them at full length and with all their seeds.
#include <doctest/doctest.h>

#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

struct SurveyFigures {
  /// The share of the time that north, east and down are all within 3σ.
  double inside = 0;
  double final_m = 0;
  double unaided_final_m = 0;
};

SurveyFigures fly_surveys(const std::string& name, const std::string& sensor, int seeds,
                          double share_of_time) {
  SurveyFigures mean;
  for (int seed = 1; seed <= seeds; ++seed) {
    Scenario scenario = scenario_named(name, seed);
    SurveyPlan survey = scenario.path.survey.value_or(SurveyPlan());
    survey.duration_s *= share_of_time;
    scenario.path.survey = survey;
    const Simulation simulation(scenario);
    const auto results = see(simulation, {{}, {.deaf_to = sensor}});
    const auto is_inside = [&](const PoseEstimate& pose) {
      return (position_error(simulation, pose).array().abs() <= 3 * pose.position_sigma_m().array()).all();
    };
    const SurveyFigures found{
        static_cast<double>(std::ranges::count_if(results[0].poses, is_inside)) / results[0].poses.size(),
        position_error(simulation, results[0].poses.back()).norm(),
        position_error(simulation, results[1].poses.back()).norm()};
    const MapperStatus& mapping = results[0].mapping;
    MESSAGE("seed ", seed, ": ", 100 * found.inside, " % inside, ends ", found.final_m, " m off and ",
            found.unaided_final_m, " without; ", mapping.submaps, " submaps, ", mapping.loops, " loops, ",
            mapping.landmarks, " landmarks, ", mapping.postponed, " solutions put off");
    CHECK(mapping.restarts == 0);
    mean.inside += found.inside / seeds;
    mean.final_m += found.final_m / seeds;
    mean.unaided_final_m += found.unaided_final_m / seeds;
  }
  MESSAGE("mean: ", 100 * mean.inside, " % inside, ends ", mean.final_m, " m off and ", mean.unaided_final_m,
          " without");
  return mean;
}

}  // namespace

TEST_CASE("a long survey stays inside its 3 sigma and ends five times nearer for its landmarks") {
  const SurveyFigures found = is_thorough() ? fly_surveys("landmark_survey", "landmarks0", 10, 1)
                                            : fly_surveys("landmark_survey", "landmarks0", 1, 0.35);
  CHECK(found.inside >= 0.99);
  CHECK(5 * found.final_m <= found.unaided_final_m);
}

TEST_CASE("a short survey closes its loops from raw side-scan pings") {
  const SurveyFigures found = fly_surveys("sidescan_survey", "sidescan0", is_thorough() ? 10 : 2, 1);
  CHECK(found.inside >= 0.99);
  CHECK((is_thorough() ? 5 : 3) * found.final_m <= found.unaided_final_m);
}

}  // namespace reckon::test
