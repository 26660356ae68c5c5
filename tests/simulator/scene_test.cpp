#include "stage.hpp"

namespace reckon::test {
namespace {

double range_to(const Scene& scene, const Vec3& origin, const Vec3& direction) {
  const auto hit = scene.cast(origin, direction);
  return hit ? hit->range_m : kNoHit;
}

double ground_m(const Scene& scene, double north_m, double east_m) {
  return range_to(scene, {north_m, east_m, -100}, Vec3::UnitZ()) - 100;
}

Scene scene_of(const SeabedPlan& seabed) {
  return {{seabed}, Path(northward(0, 1)), 1};
}

Scene scene_from(const fs::path& file) {
  SeabedPlan seabed;
  seabed.file = file;
  return scene_of(seabed);
}

const std::string kSmallGrid =
    "ncols 3\nNROWS 2\nxllcorner 100\nyllcorner 50\ncellsize 2\nNODATA_value -9999\n-10 -11 -12\n-13 -14 "
    "-15\n";

}  // namespace

TEST_CASE("a flat seabed is met where a plane is") {
  const Scene scene = scene_of({10});
  CHECK(range_to(scene, {5, 5, 8}, {3, 0, 4}) == doctest::Approx(2.5).epsilon(1e-6));
  CHECK(range_to(scene, {5, 5, 8}, {1, 0, 0}) == kNoHit);
  CHECK(!scene.cast({5, 5, 8}, {3, 0, 4}, 2.4));
  CHECK(scene.is_solid({0, 0, 10.01}));
  CHECK(!scene.is_solid({0, 0, 9.99}));
}

TEST_CASE("a rough seabed keeps to its amplitude and slanted rays end on it") {
  const Scene scene = scene_of({10, std::nullopt, {0.5, 3}});
  Random random(1, "rays");
  double squares = 0;
  for (int k = 0; k < 1000; ++k) {
    const Vec3 origin = Vec3(0, 0, 8) + random.normal(Vec3(50, 50, 0.1));
    const Vec3 direction = (Vec3::UnitZ() + random.normal(Vec3(2, 2, 0))).normalized();
    const Vec3 point = origin + range_to(scene, origin, direction) * direction;
    REQUIRE(std::abs(point.z() - ground_m(scene, point.x(), point.y())) < 1e-4);
    REQUIRE(std::abs(point.z() - 10) <= 0.5);
    squares += square(point.z() - 10);
  }
  CHECK(std::sqrt(squares / 1000) > 0.2);
}

TEST_CASE("an ESRI grid lies where its header says with north at the top") {
  const TempDir temp;
  const Scene scene = scene_from(write_file(temp / "bed.asc", kSmallGrid));
  CHECK(ground_m(scene, 53, 101) == doctest::Approx(10));
  CHECK(ground_m(scene, 51, 105) == doctest::Approx(15));
  CHECK(ground_m(scene, 52, 103) == doctest::Approx(12.5));
  CHECK(ground_m(scene, 900, 900) == doctest::Approx(12));
  const Scene centred =
      scene_from(write_file(temp / "b.asc", replaced(kSmallGrid, "xllcorner", "xllcenter")));
  CHECK(ground_m(centred, 53, 102) == doctest::Approx(11));
  const Scene holed = scene_from(write_file(temp / "c.asc", replaced(kSmallGrid, "-14 -15", "-12 -9999")));
  CHECK(ground_m(holed, 51, 105) == doctest::Approx(12));
}

TEST_CASE("each mistake in an ESRI grid is named with its line") {
  const std::vector<std::array<std::string, 3>> mistakes = {
      {"-14", "-14,5", ":8: expected a number, found '-14,5'"},
      {" -15", "", ":8: the grid ends after 5 of its 6 heights"},
      {"-15", "-15\n-16", ":9: there are more than the header's 6 heights"},
      {"cellsize 2\n", "", "lacks cellsize"},
      {"cellsize 2", "cellsize 0.00001", "cellsize must be from"},
      {"ncols 3", "ncols 2.5", "ncols must be a whole number"},
      {"ncols", "columns", ":1: not an ESRI ASCII grid"},
      {"-11", "-32768", ":7: -32768 is no height"},
      {"-10 -11 -12\n-13 -14 -15", "nan nan nan nan nan -9999", "no cell of the grid has a height"},
  };
  const TempDir temp;
  for (const auto& [right, wrong, message] : mistakes) {
    const fs::path file = write_file(temp / "bed.asc", replaced(kSmallGrid, right, wrong));
    check_contains(input_error_of([&] { scene_from(file); }), message);
  }
}

TEST_CASE("a grey image is a seabed whose white is high") {
  const TempDir temp;
  SeabedPlan seabed{20};
  seabed.file = write_file(temp / "bed.pgm", "P5\n2 2\n255\n\x33\xff\x66\x99");
  seabed.centre_m = Vec2(7, 0);
  seabed.cell_m = 4;
  seabed.height_m = 5;
  const Scene scene = scene_of(seabed);
  CHECK(ground_m(scene, 9, 2) == doctest::Approx(15));
  CHECK(ground_m(scene, 5, -2) == doctest::Approx(18));
  check_contains(input_error_of([&] { scene_from(write_file(temp / "bed.png", "no image")); }), "bed.png");
}

TEST_CASE("the cave is closed and rough and leaves room about the path") {
  const Simulation simulation(staged("cave"));
  Random random(1, "rays");
  double nearest_m = kNoHit;
  for (TimeNs time_ns = kSimulationStartNs; time_ns <= simulation.end_ns(); time_ns += to_ns(0.02)) {
    const Vec3 origin = simulation.truth(time_ns).T_world_frame.translation;
    const Vec3 direction = random.normal(Vec3::Ones()).normalized();
    const double range_m = range_to(simulation.scene(), origin, direction);
    REQUIRE(range_m < 25);
    REQUIRE(simulation.scene().is_solid(origin + (range_m + 1e-3) * direction));
    REQUIRE(!simulation.scene().is_solid(origin + (range_m - 1e-3) * direction));
    nearest_m = std::min(nearest_m, range_m);
  }
  // Its radius is 1.6 m, and its bumps are up to 0.35 m high.
  CHECK(nearest_m > 1.15);
  CHECK(nearest_m < 1.4);
}

TEST_CASE("a cave is dug about a vehicle that stays put or flies laps") {
  const std::vector<Waypoint> lap = {
      {{0, 0, 5}, std::nullopt, 20}, {{10, 0, 5}, std::nullopt, 20}, {{10, 10, 5}, std::nullopt, 20}};
  PathPlan laps;
  for (int k = 0; k < 9; ++k) laps.waypoints.push_back(lap[k % 3]);
  for (const PathPlan& plan : {PathPlan{{{{0, 0, 5}, std::nullopt, 0, 10}}}, laps}) {
    const Path path(plan);
    const Scene scene({std::nullopt, CavePlan{2, {}}}, path, 1);
    for (int second = 0; second <= path.duration_s(); ++second) {
      REQUIRE(range_to(scene, path.T_world_body(second).translation, Vec3::UnitZ()) ==
              doctest::Approx(2).epsilon(0.02));
    }
  }
}

TEST_CASE("the wreck is a hollow hull that can be seen into") {
  // It heads east, so its deck is 2.7 m above the ground and a hatch lies 3 m east of its middle.
  const Scene scene({SeabedPlan{30}, std::nullopt, WreckPlan{{40, 0}, kPi / 2}}, Path(northward(0, 1)), 1);
  CHECK(std::abs(ground_m(scene, 40, 0.5) - 27.24) < 0.05);
  CHECK(ground_m(scene, 40, 3) == doctest::Approx(30));
  CHECK(ground_m(scene, 40, -6.5) < 26.2);
  CHECK(ground_m(scene, 44, 0) == doctest::Approx(30));
  CHECK(std::abs(range_to(scene, {30, 0.5, 28.6}, Vec3::UnitX()) - 7.6) < 0.1);
  CHECK(range_to(scene, {30, 3, 28.6}, Vec3::UnitX()) == kNoHit);
  CHECK(!scene.is_solid({40, 0.5, 28.6}));
}

TEST_CASE("the demo's seabed stays in view and its DVL measures it") {
  Scenario scenario = staged("demo");
  scenario.remove("cam0");
  scenario.remove("cam1");
  const Simulation simulation(scenario);
  const Pose T_body_dvl = simulation.rig().sensors[sensor_id(simulation, "dvl0")].T_body_sensor;
  const std::vector<Arrival> arrivals = arrivals_of(simulation, "dvl0");
  REQUIRE(arrivals.size() > 250);
  for (const Arrival& arrival : arrivals) {
    const Vec3 head = (simulation.truth(arrival.measurement.time_ns).T_world_frame * T_body_dvl).translation;
    const double altitude_m = std::get<DvlSample>(arrival.measurement.sample).altitude_m;
    REQUIRE(std::abs(head.z() + altitude_m - ground_m(simulation.scene(), head.x(), head.y())) < 1e-3);
    REQUIRE(std::abs(altitude_m - 2.1) < 0.5);
  }
}

}  // namespace reckon::test
