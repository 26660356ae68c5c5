#include "estimator/geometry/rotation.hpp"
#include "stage.hpp"

namespace reckon::test {
namespace {

/// The cave's profiler alone, sinking toward flat ground at 22 m while it turns.
Scenario sonar_over_ground() {
  Scenario scenario = staged("cave");
  for (const char* name : {"imu0", "depth0", "cam0", "cam1"}) scenario.remove(name);
  scenario.scene = {SeabedPlan{22}};
  scenario.path = {{{{0, 0, 17}, Vec3::Zero()}, {{10, 0, 20}, Vec3(0.5, 0.2, 1), 20}}};
  scenario.faults[0] = {};
  return scenario;
}

ProfilerSample beam_of(const Arrival& arrival) {
  return std::get<ProfilerSample>(arrival.measurement.sample);
}

}  // namespace

TEST_CASE("a straight wall is straight when each beam is placed at its own time") {
  const Simulation simulation(sonar_over_ground());
  const std::vector<Arrival> beams = arrivals_of(simulation, "profiler0");
  REQUIRE(beams.size() == 2000);
  CHECK(beam_of(beams[1]).angle_rad - beam_of(beams[0]).angle_rad == doctest::Approx(0.9 * kPi / 180));
  CHECK(std::abs(wrap_angle(beam_of(beams[407]).angle_rad - beam_of(beams[7]).angle_rad)) < 1e-9);
  double squares = 0;
  double returns = 0;
  for (const Arrival& arrival : beams) {
    const ProfilerSample beam = beam_of(arrival);
    const Pose T_world_head = simulation.truth(arrival.measurement.time_ns).T_world_frame *
                              simulation.rig().sensors[0].T_body_sensor;
    const double descent =
        (T_world_head.rotation * Vec3(std::cos(beam.angle_rad), std::sin(beam.angle_rad), 0)).z();
    const double true_m = descent > 0 ? (22 - T_world_head.translation.z()) / descent : kNoHit;
    if (std::abs(true_m - 6) < 0.15) continue;
    REQUIRE(std::isnan(beam.range_m) == (true_m > 6));
    if (true_m > 6) continue;
    squares += square(beam.range_m - true_m);
    ++returns;
  }
  REQUIRE(returns > 400);
  CHECK(std::abs(std::sqrt(squares / returns) / 0.025 - 1) < 0.1);
}

TEST_CASE("the profiler loses returns and hears false echoes as often as it is set to") {
  Scenario scenario = sonar_over_ground();
  scenario.scene = {std::nullopt, CavePlan{1.5, {}}};
  const std::vector<Arrival> clean = arrivals_of(Simulation(scenario), "profiler0");
  ProfilerPlan& plan = scenario.faults[0].profiler;
  plan.lost_probability = 0.2;
  plan.multipath_probability = 0.1;
  plan.clutter_probability = 0.05;
  const std::vector<Arrival> beams = arrivals_of(Simulation(scenario), "profiler0");
  Vec3 counts = Vec3::Zero();
  for (std::size_t k = 0; k < beams.size(); ++k) {
    const double excess_m = beam_of(beams[k]).range_m - beam_of(clean[k]).range_m;
    counts += Vec3(std::isnan(excess_m), excess_m > 0.1, excess_m < -0.1);
  }
  CHECK((counts.cwiseQuotient(2000 * Vec3(0.2, 0.8 * 0.95 * 0.1, 0.8 * 0.05)).array() - 1).abs().maxCoeff() <
        0.25);
}

}  // namespace reckon::test
