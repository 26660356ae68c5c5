#include <doctest/doctest.h>
#include <fmt/format.h>

#include "app/replay/pipeline.hpp"
#include "estimator/geometry/rotation.hpp"
#include "support/dives.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

/// A simulated dive's sightings, held against the objects that were there.
struct Tally {
  /// Times that an object was abeam, between the nadir and the range's end, on a straight line.
  int passes = 0;
  int found = 0;
  int sightings = 0;
  int false_detections = 0;
  int beyond_three_sigmas = 0;
  /// Of range, bearing and elevation, in their stated sigmas.
  Vec3 squared_errors = Vec3::Zero();
  double squared_metres = 0;

  [[nodiscard]] Vec3 rms_sigmas() const { return (squared_errors / sightings).cwiseSqrt(); }
  [[nodiscard]] std::string text() const {
    if (sightings == 0) return fmt::format("{} false", false_detections);
    return fmt::format("{} of {} passes found, {} false, error {:.2f} m, in sigmas {:.2f}, {} of {} beyond 3",
                       found, passes, false_detections, std::sqrt(squared_metres / sightings),
                       fmt::join(to_triple(rms_sigmas()), " "), beyond_three_sigmas, sightings);
  }
};

Scenario short_survey(std::uint64_t seed) {
  const TempDir temp;
  std::string text = read_file(source_file("config/scenarios/sidescan_survey.yaml"));
  text = replaced(replaced(text, "duration_s: 1080", "duration_s: 400"), "seed: 1",
                  fmt::format("seed: {}", seed));
  return load_scenario(write_file(temp / "survey.yaml", text));
}

Tally tally_of(const Scenario& scenario) {
  const Simulation simulation(scenario);
  const SensorId id = simulation.rig().find(SensorType::sidescan).value();
  const Sensor& sensor = simulation.rig().sensors[id];
  std::vector<Detection> detections;
  struct Deaf : EstimatorListener {
    void on_pose(const PoseEstimate& /*estimate*/) override {}
  } listener;
  const auto keep = [&](SensorId, const Swath* swath, const std::vector<Detection>& found) {
    for (const Detection& one : found) {
      if (one.sighting) CHECK(to_seconds(swath->time_ns - one.time_ns) <= sensor.latency_s);
      detections.push_back(one);
    }
  };
  Pipeline(simulation.rig(), {}, listener, {.on_ping = keep}).run(*simulation.measurements());

  const auto T_sensor_world = [&](TimeNs time_ns) {
    return (simulation.truth(time_ns).T_world_frame * sensor.T_body_sensor).inverse();
  };
  Tally tally;
  std::vector<std::pair<TimeNs, const SeabedObject*>> sighted;
  for (const Detection& detection : detections) {
    const Pose T = T_sensor_world(detection.time_ns);
    const auto& seen = detection.sighting;
    const double aside_m = (detection.side == Side::port ? -1 : 1) *
                           (seen ? seen->range_m * std::cos(seen->elevation_rad) : detection.near_m);
    const auto miss_m = [&](const SeabedObject& object) {
      return ((T * object.position_m).head<2>() - Vec2(0, aside_m)).norm();
    };
    const auto nearest = std::ranges::min_element(simulation.objects(), {}, miss_m);
    if (nearest == simulation.objects().end() || miss_m(*nearest) > 3) {
      ++tally.false_detections;
    } else if (seen) {
      const Vec3 p = T * nearest->position_m;
      const Vec3 error(seen->range_m - p.norm(), wrap_angle(seen->bearing_rad - std::atan2(p.y(), p.x())),
                       seen->elevation_rad + std::asin(p.z() / p.norm()));
      const Vec3 sigmas = error.cwiseQuotient(to_vec(seen->sigma));
      ++tally.sightings;
      tally.squared_errors += sigmas.cwiseAbs2();
      tally.squared_metres += error.cwiseProduct(Vec3(1, p.head<2>().norm(), p.norm())).squaredNorm();
      tally.beyond_three_sigmas += sigmas.cwiseAbs().maxCoeff() > 3 ? 1 : 0;
      sighted.emplace_back(detection.time_ns, &*nearest);
    }
  }
  const double range_m = scenario.faults[id].sidescan.range_m;
  const TimeNs step_ns = to_ns(0.5);
  for (TimeNs time_ns = kSimulationStartNs + to_ns(5); time_ns < simulation.end_ns() - to_ns(5);
       time_ns += step_ns) {
    const Pose before = T_sensor_world(time_ns);
    const Pose after = T_sensor_world(time_ns + step_ns);
    if (before.rotation.angularDistance(after.rotation) > 0.025) continue;
    for (const SeabedObject& object : simulation.objects()) {
      const Vec3 p = before * object.position_m;
      if (p.x() < 0 || (after * object.position_m).x() >= 0 || std::abs(p.y()) < p.z() ||
          p.norm() > 0.93 * range_m)
        continue;
      ++tally.passes;
      tally.found +=
          std::ranges::any_of(sighted,
                              [&](const auto& one) {
                                return one.second == &object && std::abs(one.first - time_ns) < to_ns(2);
                              })
              ? 1
              : 0;
    }
  }
  return tally;
}

using Change = std::function<void(ObjectsPlan&, SidescanPlan&, Sensor&)>;

Tally tally_with(const std::string& name, std::uint64_t seed, const Change& change) {
  Scenario scenario = short_survey(seed);
  change(scenario.objects, scenario.faults_of("sidescan0").sidescan,
         scenario.rig.sensors[scenario.rig.find("sidescan0").value()]);
  Tally tally = tally_of(scenario);
  MESSAGE(name, ": ", tally.text());
  return tally;
}

void check_survey(const std::string& name, std::uint64_t seed, double least_found, const Change& change) {
  const Tally tally = tally_with(name, seed, change);
  CHECK(tally.passes > 40);
  CHECK(tally.found > least_found * tally.passes);
  CHECK(tally.false_detections < 0.1 * tally.passes);
  CHECK(tally.rms_sigmas().maxCoeff() < 1.2);
  CHECK(tally.rms_sigmas().minCoeff() > 0.15);
  CHECK(tally.beyond_three_sigmas <= 2);
}

int false_over_ripples(std::uint64_t seed, double height_m) {
  const auto change = [height_m](ObjectsPlan& objects, SidescanPlan& plan, Sensor&) {
    objects = {};
    plan.ripple_height_m = height_m;
  };
  return tally_with(fmt::format("only ripples of {} m", height_m), seed, change).false_detections;
}

}  // namespace

TEST_CASE("a survey's objects are sighted within their stated sigmas") {
  check_survey("as it is", 21, 0.8, [](auto&, auto&, auto&) {});
  check_survey("tilted mounting", 22, 0.8, [](auto&, auto&, Sensor& sensor) {
    sensor.T_body_sensor.rotation = from_rpy({0.12, 0.1, 0});
  });
}

TEST_CASE("speckle and ripples and turns over an empty seabed give few detections") {
  CHECK(false_over_ripples(23, 0.06) <= 2);
}

TEST_CASE("harder surveys give the documented figures" * doctest::skip()) {
  check_survey("small objects", 24, 0.5, [](ObjectsPlan& objects, auto&, auto&) {
    objects.size_m = {0.5, 0.8};
  });
  check_survey("large objects", 25, 0.75, [](ObjectsPlan& objects, auto&, auto&) {
    objects.size_m = {2, 3};
  });
  check_survey("noise", 26, 0.6, [](auto&, SidescanPlan& plan, auto&) { plan.noise = 0.04; });
  check_survey("ripples", 27, 0.75, [](auto&, SidescanPlan& plan, auto&) { plan.ripple_height_m = 0.08; });
  check_survey("long range", 28, 0.75, [](auto&, SidescanPlan& plan, Sensor& sensor) {
    plan.range_m = 50;
    plan.samples = 1024;
    sensor.rate_hz = 5;
  });
  CHECK(false_over_ripples(29, 0.15) <= 15);
}

}  // namespace reckon::test
