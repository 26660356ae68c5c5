#include <map>
#include <utility>

#include "stage.hpp"

namespace reckon::test {
namespace {

Scenario with_tracks(const std::string& name, const TrackPlan& plan) {
  Scenario scenario = staged(name);
  scenario.path.waypoints.resize(2);
  scenario.faults_of("cam0").camera.tracks = plan;
  return scenario;
}

/// The point of the scene that a camera shows at a track's pixel.
Vec3 seen_point(const Simulation& simulation, const Lens& lens, const Arrival& frame,
                const TrackedPixel& track) {
  const Pose T_world_camera = simulation.T_world_camera(frame.measurement.sensor, frame.measurement.time_ns);
  return simulation.scene()
      .cast(T_world_camera.translation, ray_of(lens, T_world_camera, {track.u_px, track.v_px}))
      .value_or(Hit{0, Vec3::Zero()})
      .point;
}

}  // namespace

TEST_CASE("an id is one visible point of the scene in every frame and in both cameras") {
  const Simulation simulation(with_tracks("cave", {60, 0, 3, 5}));
  std::map<std::uint64_t, Vec3> points;
  for (const std::string camera : {"cam0", "cam1"}) {
    const SensorId id = sensor_id(simulation, camera);
    const Lens lens(simulation.rig().sensors[id].camera);
    double seen = 0;
    double astray = 0;
    const std::vector<Arrival> frames = arrivals_of(simulation, camera);
    for (const Arrival& frame : frames) {
      REQUIRE(!frame.image);
      REQUIRE(std::ranges::is_sorted(*frame.tracks, {}, &TrackedPixel::id));
      const Vec3 origin = simulation.T_world_camera(id, frame.measurement.time_ns).translation;
      for (const TrackedPixel& track : *frame.tracks) {
        // Casting its pixel again would end on whatever hides the point.
        const Vec3 point = seen_point(simulation, lens, frame, track);
        astray += (points.emplace(track.id, point).first->second - point).norm() > 0.025;
        astray += (point - origin).norm() > 5.001;
        ++seen;
      }
    }
    CHECK(seen / frames.size() > (camera == "cam0" ? 58 : 52));
    CHECK(seen / frames.size() <= 60);
    CHECK(astray / seen < 0.002);
  }
}

TEST_CASE("tracks have the noise and outliers and lifetimes that are set") {
  Scenario scenario = with_tracks("triangle", {100, 0.7, 2});
  scenario.path = {{{{0, 0, 10}, std::nullopt, 0, 20}}};
  scenario.faults[0].outlier_probability = 0.1;
  const std::vector<Arrival> noisy = arrivals_of(Simulation(scenario), "cam0");
  scenario.faults[0] = {};
  scenario.faults[0].camera.tracks = {100, 0, 2};
  std::map<std::uint64_t, Vec2> true_pixels;
  std::map<std::uint64_t, int> lives;
  for (const Arrival& frame : arrivals_of(Simulation(scenario), "cam0")) {
    for (const TrackedPixel& track : *frame.tracks) {
      true_pixels[track.id] = {track.u_px, track.v_px};
      ++lives[track.id];
    }
  }
  for (std::uint64_t id = 0; id < 500; ++id) REQUIRE(std::abs(lives[id] - 20.5) < 10);
  double inliers = 0;
  double outliers = 0;
  double squares = 0;
  for (const Arrival& frame : noisy) {
    for (const TrackedPixel& track : *frame.tracks) {
      const double error_px = (Vec2(track.u_px, track.v_px) - true_pixels.at(track.id)).norm();
      ++(error_px > 4.9 ? outliers : inliers);
      if (error_px <= 4.9) squares += square(error_px);
    }
  }
  CHECK(std::abs(std::sqrt(squares / inliers / 2) - 0.7) < 0.02);
  // Some outliers fall outside the image.
  CHECK(std::abs(outliers / (inliers + outliers) - 0.087) < 0.01);
}

TEST_CASE("frames go on without tracks in a blackout and stop in a drop-out") {
  Scenario scenario = with_tracks("turbid_stereo", {});
  scenario.water.blackouts_s = {{2, 4}};
  scenario.faults_of("cam1").dropouts_s = {{6, 7}};
  const Simulation simulation(scenario);
  const std::vector<Arrival> left = arrivals_of(simulation, "cam0");
  const std::vector<Arrival> right = arrivals_of(simulation, "cam1");
  REQUIRE(left.size() == right.size() + 10);
  for (std::size_t k = 0; k < right.size(); ++k) {
    REQUIRE(right[k].measurement.time_ns == left[k < 60 ? k : k + 10].measurement.time_ns);
    REQUIRE(left[k].tracks->empty() == (k >= 20 && k < 40));
    REQUIRE(right[k].tracks->empty() == (k >= 20 && k < 40));
  }
  CHECK(left[40].tracks->front().id > left[19].tracks->back().id);
}

TEST_CASE("a track that a fish hides comes back under its id") {
  const auto count_gaps = [](double fish_per_m3) {
    Scenario scenario = with_tracks("triangle", {150, 0});
    scenario.water.fish_per_m3 = fish_per_m3;
    std::map<std::uint64_t, TimeNs> last_seen_ns;
    int gaps = 0;
    for (const Arrival& frame : arrivals_of(Simulation(scenario), "cam0")) {
      const TimeNs now_ns = frame.measurement.time_ns;
      for (const TrackedPixel& track : *frame.tracks) {
        gaps += now_ns - std::exchange(last_seen_ns.emplace(track.id, now_ns).first->second, now_ns) >
                to_ns(0.15);
      }
    }
    return gaps;
  };
  CHECK(count_gaps(0) < 5);
  CHECK(count_gaps(1) > 50);
}

}  // namespace reckon::test
