#include <doctest/doctest.h>

#include "support/dives.hpp"

namespace reckon::test {
namespace {

/// The order of arrival when each aid is late by up to the given time.
Measurements delayed(const Measurements& in_order, double max_delay_s) {
  Random random(1, "delay");
  std::vector<Arrival> arrivals;
  for (const Measurement& measurement : in_order) {
    const double delay_s = measurement.sensor == kImu ? 0 : max_delay_s * random.uniform();
    arrivals.push_back({measurement.time_ns + to_ns(delay_s), measurement});
  }
  std::ranges::stable_sort(arrivals, {}, &Arrival::arrival_ns);
  Measurements shuffled;
  for (const Arrival& arrival : arrivals) shuffled.push_back(arrival.measurement);
  return shuffled;
}

std::uint64_t accounted(const SensorStatus& status) {
  return status.used + status.rejected + status.dropped;
}

}  // namespace

TEST_CASE("late and out-of-order measurements give the state that ordered ones give") {
  const Simulation simulation(usual_scenario(1, 60));
  const Measurements in_order = measurements_of(simulation);
  const Result ordered = estimate(simulation.rig(), in_order);
  const Result late = estimate(simulation.rig(), delayed(in_order, 0.45));
  CHECK(late.settled.p_world == ordered.settled.p_world);
  CHECK(late.settled.R_world_body.coeffs() == ordered.settled.R_world_body.coeffs());
  CHECK(late.status[kDvl].too_late == 0);
  REQUIRE(late.poses.size() == ordered.poses.size());
  CHECK((late.at(30).T_world_body.translation - ordered.at(30).T_world_body.translation).norm() < 0.05);
}

TEST_CASE("what comes behind the horizon is dropped and counted unless its latency is declared") {
  const Simulation simulation(usual_scenario(1, 40));
  const Measurements arrivals = delayed(measurements_of(simulation), 2);
  Rig rig = simulation.rig();
  const SensorStatus status = estimate(rig, arrivals).status[kDvl];
  CHECK(status.too_late > status.used);
  CHECK(accounted(status) == std::ranges::count(arrivals, kDvl, &Measurement::sensor));

  rig.sensors[kDvl].latency_s = 2;
  CHECK(estimate(rig, arrivals).settled.p_world == estimate(simulation).settled.p_world);
}

TEST_CASE("a repeated measurement counts once") {
  const Simulation simulation(usual_scenario(1, 20));
  Measurements twice;
  for (const Measurement& measurement : measurements_of(simulation))
    twice.insert(twice.end(), 2, measurement);
  const Result result = estimate(simulation.rig(), twice);
  CHECK(result.settled.p_world == estimate(simulation).settled.p_world);
  CHECK(result.status[kDepth].dropped == result.status[kDepth].used);
}

TEST_CASE("one stamp an hour ahead is dropped and nothing else") {
  const Simulation simulation(usual_scenario(1, 40));
  for (const SensorId sensor : {kImu, kDepth}) {
    Measurements all = measurements_of(simulation);
    std::ranges::find(all.begin() + 1000, all.end(), sensor, &Measurement::sensor)->time_ns += to_ns(3600);
    const Result result = estimate(simulation.rig(), all);
    CHECK(result.status[sensor].dropped == 1);
    CHECK(result.status[kDvl].dropped == 0);
    CHECK((result.settled.p_world - estimate(simulation).settled.p_world).norm() < 0.05);
  }
}

TEST_CASE("it goes on after every sensor has paused") {
  Scenario scenario = usual_scenario(3);
  for (SensorFaults& faults : scenario.faults) faults.dropouts_s = {{40, 50}};
  const Simulation simulation(scenario);
  Measurements all = measurements_of(simulation);
  std::erase_if(
      all, [](const Measurement& m) { return m.sensor == kDvl && !std::get<DvlSample>(m.sample).valid; });
  const Result result = estimate(simulation.rig(), all);
  CHECK(result.at(55).valid());
  CHECK(result.status[kImu].dropped == 0);
  CHECK(velocity_error(simulation, result.poses.back()).norm() < 0.1);
  CHECK(worst_position_sigmas(simulation, result) < 4);
}

TEST_CASE("poses come at the IMU's rate and from the next fastest sensor while it is silent") {
  Scenario scenario = usual_scenario(1, 60);
  scenario.faults[kImu].dropouts_s = {{20, 40}};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  const auto poses_within = [&](double from_s) { return &result.at(from_s + 10) - &result.at(from_s); };
  CHECK(poses_within(5) == 500);
  CHECK(poses_within(25) == 100);
  CHECK(poses_within(45) == 500);
  CHECK(position_rmse(simulation, result) < 1.5);
  CHECK(worst_position_sigmas(simulation, result) < 4);
}

TEST_CASE("a full queue settles early and says so") {
  const Simulation simulation(usual_scenario(1, 20));
  Settings settings;
  settings.queue_capacity = 16;
  const Result result = estimate(simulation.rig(), measurements_of(simulation), settings);
  CHECK(result.settled_early > 100);
  CHECK(result.settled.p_world == estimate(simulation).settled.p_world);
}

}  // namespace reckon::test
