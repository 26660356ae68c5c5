#include "stage.hpp"

namespace reckon::test {
namespace {

struct Shot {
  Picture picture;
  Lens lens;
  Pose T_world_camera;
};

/// Its pose follows from the rig as it is stated, at the time given for the exposure.
Shot shot_of(const Simulation& simulation, const std::string& camera, double stamp_s, double exposure_s) {
  const Sensor& sensor = simulation.rig().sensors[sensor_id(simulation, camera)];
  return {picture_of(simulation, camera, stamp_s), Lens(sensor.camera),
          simulation.truth(stamp_at(exposure_s)).T_world_frame * sensor.T_body_sensor};
}

/// Takes each block of `from` through the scene into `to`, and finds by one step of Lucas and Kanade how far
/// from there its picture is. The median over the blocks.
double misfit_px(const Scene& scene, const Shot& from, const Shot& to) {
  constexpr int kBlock = 24;
  std::vector<double> misfits;
  for (int top = 0; top + kBlock <= from.lens.height(); top += kBlock) {
    for (int left = 0; left + kBlock <= from.lens.width(); left += kBlock) {
      Eigen::Matrix4d normal = Eigen::Matrix4d::Zero();
      Eigen::Vector4d pull = Eigen::Vector4d::Zero();
      for (int k = 0; k < kBlock * kBlock; ++k) {
        const Eigen::Vector2i pixel(left + k % kBlock, top + k / kBlock);
        const auto hit = scene.cast(from.T_world_camera.translation,
                                    ray_of(from.lens, from.T_world_camera, pixel.cast<double>()), 8);
        const auto there = hit ? to.lens.project(to.T_world_camera.inverse() * hit->point) : std::nullopt;
        if (!there || there->minCoeff() < 2 || there->x() > to.lens.width() - 3 ||
            there->y() > to.lens.height() - 3)
          continue;
        const auto grey = [&](double dx, double dy) { return grey_at(to.picture, *there + Vec2(dx, dy)); };
        // The shift, and a gain and an offset of the brightness.
        const Eigen::Vector4d slope(grey(0.5, 0) - grey(-0.5, 0), grey(0, 0.5) - grey(0, -0.5), grey(0, 0),
                                    1);
        normal += slope * slope.transpose();
        pull += slope * from.picture.values[pixel.y() * from.lens.width() + pixel.x()];
      }
      if (normal(3, 3) > 0.8 * kBlock * kBlock) misfits.push_back((normal.inverse() * pull).head<2>().norm());
    }
  }
  REQUIRE(misfits.size() >= 8);
  std::ranges::sort(misfits);
  return misfits[misfits.size() / 2];
}

/// Evenly lit, so that a place looks the same from everywhere.
Scenario in_daylight(const std::string& name) {
  Scenario scenario = staged(name);
  scenario.lamps.clear();
  for (SensorFaults& faults : scenario.faults) faults.camera = {false, 0, 0};
  return scenario;
}

}  // namespace

TEST_CASE("images fit the lens and the true pose with either distortion") {
  Scenario scenario = in_daylight("triangle");
  // Half a turn, so that an error in where pixels lie would count twice, and not cancel.
  scenario.path = {{{{0, 0, 10}, Vec3::Zero()}, {{0.2, 0.1, 9.9}, Vec3(0.1, -0.1, 3), 1}}};
  CameraModel& model = scenario.rig.sensors[0].camera;
  for (const std::string distortion : {"radial-tangential", "equidistant"}) {
    model.distortion_model = distortion;
    model.distortion = {-0.15, 0.03, 0.004, -0.003};
    const Simulation simulation(scenario);
    const Shot first = shot_of(simulation, "cam0", 0, 0);
    Shot second = shot_of(simulation, "cam0", 1, 1);
    CHECK(misfit_px(simulation.scene(), first, second) < 0.03);
    second.T_world_camera.translation.x() += 0.004;
    CHECK(misfit_px(simulation.scene(), first, second) > 0.15);
  }
}

TEST_CASE("a stereo pair sees one scene over ground and in a cave and at a wreck") {
  for (const std::string name : {"turbid_stereo", "cave", "wreck"}) {
    CAPTURE(name);
    const Simulation simulation(in_daylight(name));
    CHECK(misfit_px(simulation.scene(), shot_of(simulation, "cam0", 5, 5),
                    shot_of(simulation, "cam1", 5, 5)) < 0.05);
  }
}

TEST_CASE("a wrong baseline and a time offset are in the images and not in the rig") {
  Scenario scenario = in_daylight("turbid_stereo");
  scenario.faults_of("cam0").camera.time_offset_s = GivenOrDrawn{0.02};
  scenario.faults_of("cam1").camera.baseline_error = {0.03};
  const Simulation simulation(scenario);
  const Shot left = shot_of(simulation, "cam0", 5, 5.02);
  Shot right = shot_of(simulation, "cam1", 5, 5.02);
  CHECK(misfit_px(simulation.scene(), left, right) > 0.25);
  right.T_world_camera.translation +=
      0.03 * (right.T_world_camera.translation - left.T_world_camera.translation);
  CHECK(misfit_px(simulation.scene(), left, right) < 0.03);

  // The same frame as an exact camera takes that much later.
  const Simulation exact(in_daylight("turbid_stereo"));
  CHECK(misfit_px(simulation.scene(), left, shot_of(exact, "cam0", 5.02, 5.02)) < 0.01);
}

TEST_CASE("a baseline error and a time offset are zero unless given or drawn") {
  Scenario scenario = staged("turbid_stereo");
  CHECK(TrueCamera(scenario, 2).time_offset_s == 0);
  CHECK(TrueCamera(scenario, 2).T_body_camera.translation.y() == 0.1);
  scenario.faults_of("cam0").camera.time_offset_s = GivenOrDrawn{0, true};
  scenario.faults_of("cam1").camera.baseline_error = {0, true};
  Vec2 squares = Vec2::Zero();
  for (scenario.seed = 0; scenario.seed < 200; ++scenario.seed) {
    const TrueCamera second(scenario, 2);
    REQUIRE(second.time_offset_s == TrueCamera(scenario, 1).time_offset_s);
    squares += Vec2(second.time_offset_s / 0.02, (second.T_body_camera.translation.y() - 0.1) / 0.2 / 0.002)
                   .cwiseAbs2();
  }
  CHECK((squares / 200 - Vec2::Ones()).cwiseAbs().maxCoeff() < 0.3);
}

TEST_CASE("a pixel's range is that of its own ray") {
  for (const std::string name : {"triangle", "cave", "wreck"}) {
    CAPTURE(name);
    const Simulation simulation(in_daylight(name));
    const SensorId camera = sensor_id(simulation, "cam0");
    const Lens lens(simulation.rig().sensors[camera].camera);
    const Pose T_world_camera = simulation.T_world_camera(camera, stamp_at(17));
    Renderer renderer(simulation.world(), camera);
    std::ignore = renderer.render(stamp_at(17));
    std::vector<double> errors_px;
    for (int k = 0; k < lens.width() * lens.height(); k += 3) {
      const Vec3 ray =
          ray_of(lens, T_world_camera, Eigen::Vector2i(k % lens.width(), k / lens.width()).cast<double>());
      if (const auto hit = simulation.scene().cast(T_world_camera.translation, ray, 10)) {
        errors_px.push_back(lens.focal_px() * std::abs(renderer.range_m().values[k] / hit->range_m - 1));
      }
    }
    std::ranges::sort(errors_px);
    CHECK(errors_px[errors_px.size() / 2] < 0.01);
    CHECK(errors_px[errors_px.size() * 99 / 100] < 0.25);
  }
}

TEST_CASE("any resolution is rendered also far from the origin") {
  Scenario scenario = staged("triangle");
  scenario.water = {Turbidity::high, 1, 100, Vec3::Zero(), 5};
  scenario.scene = {SeabedPlan{12}};
  scenario.path = {{{{-9e5, 9e5, 10}, std::nullopt, 0, 1}}};
  for (const auto& [width, height] : std::vector<std::array<int, 2>>{{1, 1}, {2, 9}, {33, 17}, {129, 3}}) {
    scenario.rig.sensors[0].camera = {
        width, height, "pinhole", {500, 500, width / 2.0, height / 2.0}, "none"};
    const Picture picture = picture_of(Simulation(scenario), "cam0", 0.5);
    REQUIRE(std::ssize(picture.values) == width * height);
    CHECK(*std::ranges::min_element(picture.values) > 20);
  }
}

}  // namespace reckon::test
