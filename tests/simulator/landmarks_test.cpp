#include <map>
#include <set>

#include "estimator/geometry/rotation.hpp"
#include "stage.hpp"

namespace reckon::test {
namespace {

/// The survey with only its landmark sensor, which makes no error.
Scenario flawless_survey(double duration_s) {
  Scenario scenario = staged("landmark_survey");
  for (const char* name : {"gyro0", "dvl0", "ahrs0", "depth0"}) scenario.remove(name);
  scenario.path.survey.value().duration_s = duration_s;
  scenario.rig.sensors[0].sigma.setZero();
  scenario.faults[0].sightings = {.abeam = true, .range_m = {5, 30}, .identities = true};
  return scenario;
}

struct Sighted {
  TimeNs time_ns;
  LandmarkSample sample;
  Vec3 in_world_m;
};

Pose T_world_sighter(const Simulation& simulation, TimeNs time_ns) {
  return simulation.truth(time_ns).T_world_frame * simulation.rig().sensors[0].T_body_sensor;
}

std::vector<Sighted> sightings_of(const Simulation& simulation) {
  std::vector<Sighted> all;
  for (const Arrival& arrival : arrivals_of(simulation, "landmarks0")) {
    const TimeNs time_ns = arrival.measurement.time_ns;
    const auto& seen = std::get<LandmarkSample>(arrival.measurement.sample);
    const Vec3 ray = from_rpy({0, seen.elevation_rad, seen.bearing_rad}) * Vec3::UnitX();
    all.push_back({time_ns, seen, T_world_sighter(simulation, time_ns) * Vec3(seen.range_m * ray)});
  }
  return all;
}

double miss_m(const Simulation& simulation, const Sighted& seen) {
  return (simulation.objects().at(static_cast<std::size_t>(seen.sample.id)).position_m - seen.in_world_m)
      .norm();
}

}  // namespace

TEST_CASE("a survey keeps to its area and its time and ends where it began") {
  for (const double duration_s : {10.0, 600.0, 1234.5, 14'400.0}) {
    CAPTURE(duration_s);
    PathPlan plan = staged("landmark_survey").path;
    plan.survey.value().duration_s = duration_s;
    const Path path(plan);
    CHECK(path.duration_s() == doctest::Approx(duration_s).epsilon(1e-6));
    const Vec3 end = path.T_world_body(duration_s).translation;
    CHECK((end - path.T_world_body(0).translation).norm() < 10);
    Eigen::AlignedBox3d box;
    for (int k = 0; k < 1000; ++k) box.extend(path.T_world_body(duration_s * k / 1000).translation);
    CHECK(Eigen::AlignedBox3d(Vec3(-151, -201, 11.99), Vec3(151, 201, 12.01)).contains(box));
    if (duration_s > 10'000) CHECK(box.sizes().head<2>().prod() > 0.95 * 300 * 400);
  }
}

TEST_CASE("a path of long and short legs passes through each leg's middle") {
  PathPlan plan{{Waypoint{}}, 0.1};
  for (int k = 1; k < 300; ++k)
    plan.waypoints.push_back({Vec3(k, k * k % 7, 0), {}, k % 50 == 0 ? 500 : 0.25});
  const Path path(plan);
  double time_s = 0;
  for (std::size_t k = 1; k < plan.waypoints.size(); ++k) {
    const Waypoint& to = plan.waypoints[k];
    const Vec3 middle = (plan.waypoints[k - 1].position_m + to.position_m) / 2;
    REQUIRE((path.T_world_body(time_s + to.travel_s / 2).translation - middle).norm() < 1e-6);
    time_s += to.travel_s;
  }
}

TEST_CASE("objects are scattered by the seed at their density and spacing on the seabed") {
  Scenario scenario = flawless_survey(60);
  CHECK(Simulation(scenario).objects().size() == 150);
  scenario.path.survey.value().area.size_m *= 2;
  scenario.objects.spacing_m = 18;
  scenario.objects.listed = {{Vec2(3, 4), 6, 9.0}};
  scenario.scene = ScenePlan{SeabedPlan{16}};
  scenario.scene->seabed.value().roughness = {1, 20};
  const Simulation simulation(scenario);
  const std::vector<SeabedObject>& objects = simulation.objects();
  REQUIRE(objects.size() == 601);
  CHECK(objects[0].position_m == Vec3(3, 4, 9));
  double least_m = 1e9;
  for (std::size_t k = 1; k < objects.size(); ++k) {
    const SeabedObject& object = objects[k];
    for (std::size_t j = 0; j < k; ++j)
      least_m = std::min(least_m, (object.position_m - objects[j].position_m).head<2>().norm());
    const Hit below = simulation.scene().cast(object.position_m, Vec3::UnitZ()).value();
    REQUIRE(std::abs(below.range_m - object.size_m / 4) < 1e-3);
    REQUIRE(std::abs(object.size_m - 1.4) <= 0.6);
  }
  CHECK(least_m >= 18);
  CHECK(least_m < 18.5);
  CHECK(Simulation(scenario).objects()[1].position_m == objects[1].position_m);
  ++scenario.seed;
  CHECK(Simulation(scenario).objects()[1].position_m != objects[1].position_m);
  scenario.objects.spacing_m = 100;
  scenario.objects.per_hectare = 2;
  check_contains(input_error_of([&] { (void)Simulation(scenario); }), "do not fit");
}

TEST_CASE("abeam each object in range is sighted once as it passes") {
  Scenario scenario = flawless_survey(60);
  scenario.path.waypoints = northward(12, 400).waypoints;
  scenario.path.sway_rad.z() = 0.005;
  scenario.objects = {{{Vec2(20, 10)}, {Vec2(50, -25)}, {Vec2(90, 31)}, {Vec2(120, 1)}, {Vec2(210, 10)}}};
  const Simulation simulation(scenario);
  const std::vector<Sighted> all = sightings_of(simulation);
  REQUIRE(all.size() == 2);
  CHECK(all[0].sample.bearing_rad == doctest::Approx(kPi / 2).epsilon(1e-4));
  CHECK(all[1].sample.bearing_rad == doctest::Approx(-kPi / 2).epsilon(1e-4));
  for (const Sighted& seen : all) CHECK(miss_m(simulation, seen) < 1e-6);
}

TEST_CASE("a scan holds every object in its field of view and no other") {
  Scenario scenario = flawless_survey(120);
  scenario.objects.per_hectare = 100;
  scenario.faults[0].sightings = {false, {8, 40}, {2, 4.5}, {-0.3, 0}, 0, 0, true};
  const Simulation simulation(scenario);
  std::map<TimeNs, std::set<double>> scans;
  for (const Sighted& seen : sightings_of(simulation)) scans[seen.time_ns].insert(seen.sample.id);
  CHECK(scans.size() > 100);
  for (const auto& [time_ns, ids] : scans) {
    const Pose T_sensor_world = T_world_sighter(simulation, time_ns).inverse();
    std::set<double> expected;
    for (std::size_t id = 0; id < simulation.objects().size(); ++id) {
      const Vec3 p = T_sensor_world * simulation.objects()[id].position_m;
      const double bearing_rad = kPi + std::atan2(-p.y(), -p.x());
      if (p.norm() > 8 && p.norm() < 40 && bearing_rad > 2 && bearing_rad < 4.5 && p.z() > 0 &&
          p.z() < std::sin(0.3) * p.norm()) {
        expected.insert(static_cast<double>(id));
      }
    }
    REQUIRE(ids == expected);
  }
}

TEST_CASE("sightings are missed and false and mistaken and noisy as often as asked") {
  for (const bool abeam : {true, false}) {
    CAPTURE(abeam);
    Scenario scenario = flawless_survey(abeam ? 4000 : 200);
    scenario.objects.per_hectare = 150;
    SightingPlan& plan = scenario.faults[0].sightings;
    plan.abeam = abeam;
    const auto in_view = static_cast<double>(sightings_of(Simulation(scenario)).size());
    plan.miss_probability = 0.3;
    plan.false_share = 0.2;
    plan.wrong_identity_share = 0.1;
    scenario.rig.sensors[0].sigma.x() = 0.2;
    const Simulation simulation(scenario);
    const std::vector<Sighted> all = sightings_of(simulation);
    CHECK(std::ranges::is_sorted(all, {}, &Sighted::time_ns));
    double imagined = 0;
    double mistaken = 0;
    double squares = 0;
    for (const Sighted& seen : all) {
      REQUIRE(std::abs(seen.in_world_m.z() - 15.6) < 1.5);
      if (abeam) REQUIRE(std::abs(std::cos(seen.sample.bearing_rad)) < 1e-3);
      if (seen.sample.id < 0) {
        ++imagined;
      } else if (miss_m(simulation, seen) > 2) {
        ++mistaken;
      } else {
        squares += square(miss_m(simulation, seen));
      }
    }
    const double real = static_cast<double>(all.size()) - imagined;
    CHECK(std::abs(real / in_view - 0.7) < 0.03);
    CHECK(std::abs(imagined / (real + imagined) - 0.2) < 0.03);
    CHECK(std::abs(mistaken / real - 0.1) < 0.02);
    CHECK(std::abs(std::sqrt(squares / (real - mistaken)) - 0.2) < 0.01);

    plan.identities = false;
    const std::vector<Sighted> nameless = sightings_of(Simulation(scenario));
    CHECK(std::ranges::equal(all, nameless, [](const Sighted& a, const Sighted& b) {
      return a.in_world_m == b.in_world_m && b.sample.id == -1;
    }));
  }
}

TEST_CASE("a landmark sensor is silent in its drop-outs") {
  Scenario scenario = flawless_survey(900);
  scenario.faults[0].sightings.false_share = 0.5;
  scenario.faults[0].dropouts_s = {{300, 1000}};
  const std::vector<Sighted> all = sightings_of(Simulation(scenario));
  REQUIRE(all.size() > 20);
  CHECK(all.back().time_ns < stamp_at(300));
  scenario.faults[0].dropout_probability = 1;
  CHECK(sightings_of(Simulation(scenario)).empty());
}

}  // namespace reckon::test
