#include <numeric>

#include "simulator/camera/snow.hpp"
#include "stage.hpp"

namespace reckon::test {
namespace {

/// The RMS difference between pixels that are `apart` in a row.
double contrast_of(const Picture& picture, int apart) {
  double squares = 0;
  double count = 0;
  for (int k = 0; k < picture.width * picture.height; ++k) {
    if (k % picture.width < apart) continue;
    squares += square(picture.values[k] - picture.values[k - apart]);
    ++count;
  }
  return std::sqrt(squares / count);
}

/// 2 m over flat ground, through a lens without distortion, noise or vignetting.
Scenario over_flat_ground(const TexturePlan& texture = {}) {
  Scenario scenario = staged("triangle");
  scenario.scene = {SeabedPlan{12}, std::nullopt, std::nullopt, texture};
  scenario.path = northward(10, 10);
  scenario.lamps.clear();
  scenario.rig.sensors[0].camera = {161, 121, "pinhole", {100, 100, 80, 60}, "none"};
  scenario.faults[0].camera = {false, 0, 0};
  return scenario;
}

const TexturePlan kBlank{TexturePattern::gravel, {}, 3, 1, 0};

}  // namespace

TEST_CASE("each level of turbidity lowers the contrast and a blackout leaves none") {
  Scenario scenario = staged("triangle");
  scenario.faults[0].camera.noise_grey = 0;
  scenario.water.blackouts_s = {{10, 12}};
  double clearer = kNoHit;
  for (const Turbidity level : {Turbidity::none, Turbidity::low, Turbidity::medium, Turbidity::high}) {
    scenario.water.turbidity = level;
    const Simulation simulation(scenario);
    const double contrast = contrast_of(picture_of(simulation, "cam0", 5), 2);
    CHECK(contrast < 0.75 * clearer);
    CHECK(contrast > 2);
    CHECK(contrast_of(picture_of(simulation, "cam0", 10), 2) < 1);
    clearer = contrast;
  }
}

TEST_CASE("a lamp's light falls with the square of the range and ends at its cone") {
  Scenario scenario = over_flat_ground(kBlank);
  scenario.water.ambient_light = 0;
  scenario.lamps = {{Vec3::Zero(), Vec3::UnitZ(), 0.5, 2}};
  scenario.path = {{{{0, 0, 11}}, {{0, 0, 10}, std::nullopt, 1}}};
  scenario.faults[0].camera.gain = 1;
  const Simulation simulation(scenario);
  const Picture near = picture_of(simulation, "cam0", 0);
  const Picture far = picture_of(simulation, "cam0", 1);
  // Clear water takes 11 % a metre of grey light, each way.
  CHECK(grey_at(near, {80, 60}) / grey_at(far, {80, 60}) ==
        doctest::Approx(4 * std::exp(0.22)).epsilon(0.05));
  CHECK(grey_at(near, {80 + 45, 60}) > 10);
  CHECK(grey_at(near, {80 + 58, 60}) == 0);

  scenario.lamps[0].swing_rad = 0.4;
  CHECK(grey_at(picture_of(Simulation(scenario), "cam0", 1), {80, 60}) < 0.5 * grey_at(far, {80, 60}));
}

TEST_CASE("water takes red before blue") {
  Scenario scenario = over_flat_ground(kBlank);
  scenario.path = {{{{0, 0, 11}}, {{0, 0, 7}, std::nullopt, 1}}};
  scenario.faults[0].camera.colour = true;
  const Simulation simulation(scenario);
  const auto redness = [&](double time_s) {
    const Picture picture = picture_of(simulation, "cam0", time_s);
    REQUIRE(picture.file().extension == "ppm");
    const int middle = 3 * (60 * 161 + 80);
    return 1.0 * picture.values[middle] / picture.values[middle + 2];
  };
  CHECK(redness(1) / redness(0) == doctest::Approx(std::exp(-4 * 0.22)).epsilon(0.04));
}

TEST_CASE("exposure and vignetting and noise are as set") {
  Scenario scenario = over_flat_ground(kBlank);
  scenario.rig.sensors[0].camera.intrinsics = {2000, 2000, 80, 60};
  scenario.water.ambient_light = 0.1;
  scenario.faults[0].camera.noise_grey = 4;
  const Picture noisy = picture_of(Simulation(scenario), "cam0", 0);
  CHECK(std::accumulate(noisy.values.begin(), noisy.values.end(), 0.0) / (161 * 121) ==
        doctest::Approx(110).epsilon(0.01));
  CHECK(contrast_of(noisy, 1) == doctest::Approx(4 * std::sqrt(2)).epsilon(0.03));
  scenario.faults[0].camera = {false, 0, 0.5};
  const Picture shaded = picture_of(Simulation(scenario), "cam0", 0);
  CHECK(grey_at(shaded, {0, 0}) / grey_at(shaded, {80, 60}) == doctest::Approx(0.5).epsilon(0.02));
}

TEST_CASE("ripples and tiles repeat and fade to grey where they are too fine") {
  for (const TexturePattern pattern : {TexturePattern::ripples, TexturePattern::tiles}) {
    // Heading east, a row of the image runs across the ripples. A period is 10 pixels.
    Scenario scenario = over_flat_ground({pattern, {}, 3, 0.2});
    scenario.path = {{{{0, 0, 10}, Vec3(0, 0, kPi / 2), 0, 1}}};
    const Picture coarse = picture_of(Simulation(scenario), "cam0", 0);
    CHECK(contrast_of(coarse, 10) < 0.35 * contrast_of(coarse, 5));
    scenario.scene->texture.period_m = 0.017;
    CHECK(contrast_of(picture_of(Simulation(scenario), "cam0", 0), 3) < 0.35 * contrast_of(coarse, 5));
  }
}

TEST_CASE("a photograph is laid without seams or repeats or aliasing") {
  std::string ramp = "P5\n600 600\n255\n";
  std::string grain = ramp;
  for (int k = 0; k < 600 * 600; ++k) {
    ramp += static_cast<char>(25 + k % 600 / 3);
    grain += static_cast<char>(25 + 200 * ((k + k / 600) % 2));
  }
  const TempDir temp;
  Scenario scenario = over_flat_ground({TexturePattern::gravel, {write_file(temp / "ramp.pgm", ramp)}});
  const Picture picture = picture_of(Simulation(scenario), "cam0", 0);
  // Tiled, the ramp's edges would be steps of 170.
  int largest_step = 0;
  for (int k = 161; k < 161 * 121; ++k)
    largest_step = std::max(largest_step, std::abs(picture.values[k] - picture.values[k - 161]));
  CHECK(largest_step < 40);
  for (int apart = 20; apart < 120; ++apart) REQUIRE(contrast_of(picture, apart) > 10);

  // A pixel spans four of these squares each way.
  scenario.scene->texture.photographs = {write_file(temp / "grain.pgm", grain)};
  CHECK(contrast_of(picture_of(Simulation(scenario), "cam0", 0), 1) < 2);

  scenario.scene->texture.photographs = {write_file(temp / "tiny.pgm", "P5\n1 1\n255\nx")};
  check_contains(input_error_of([&] { picture_of(Simulation(scenario), "cam0", 0); }), "at least 16 pixels");
}

TEST_CASE("fish hide the seabed for a few frames and both cameras see them in one place") {
  Scenario scenario = staged("turbid_stereo");
  scenario.scene->seabed = {22};
  scenario.path = northward(20, 10);
  scenario.water.fish_per_m3 = 1;
  const Simulation simulation(scenario);
  Renderer left(simulation.world(), 1);
  Renderer right(simulation.world(), 2);
  const Lens left_lens(scenario.rig.sensors[1].camera);
  const Lens right_lens(scenario.rig.sensors[2].camera);
  std::vector<int> hidden_for(160 * 120 / 7);
  int longest = 0;
  int on_fish = 0;
  int agreed = 0;
  for (int frame = 0; frame < 50; ++frame) {
    const TimeNs stamp_ns = stamp_at(0.1 * frame);
    std::ignore = left.render(stamp_ns);
    std::ignore = right.render(stamp_ns);
    const Pose T_world_left = simulation.T_world_camera(1, stamp_ns);
    for (int k = 0; k < std::ssize(hidden_for); ++k) {
      const Vec3 ray =
          ray_of(left_lens, T_world_left, Eigen::Vector2i(7 * k % 160, 7 * k / 160).cast<double>());
      const Vec3 point = T_world_left.translation + left.range_m().values[std::size_t{7} * k] * ray;
      hidden_for[k] = point.z() < 21.9 ? hidden_for[k] + 1 : 0;
      longest = std::max(longest, hidden_for[k]);
      const Vec3 in_right = simulation.T_world_camera(2, stamp_ns).inverse() * point;
      const auto pixel = right_lens.project(in_right);
      if (hidden_for[k] == 0 || !pixel) continue;
      ++on_fish;
      agreed += std::abs(right.range_m().row(std::lrint(pixel->y()))[std::lrint(pixel->x())] -
                         in_right.norm()) < 0.02;
    }
  }
  CHECK(on_fish > 1000);
  CHECK(agreed > 0.85 * on_fish);
  CHECK(longest >= 3);
  CHECK(longest < 25);
}

TEST_CASE("snow drifts with the water and shows where it is") {
  Scenario scenario = over_flat_ground(kBlank);
  scenario.water.snow_per_m3 = 40;
  const Simulation simulation(scenario);
  const Lens lens(scenario.rig.sensors[0].camera);
  const auto flakes_at = [&](double time_s) {
    return flakes_in_view(scenario.water, Random(scenario.seed, ".snow").dice(), lens,
                          simulation.T_world_camera(0, stamp_at(time_s)), time_s);
  };
  const Picture picture = picture_of(simulation, "cam0", 1);
  const std::vector<Flake> later = flakes_at(1.2);
  const Pose T_world_camera = simulation.T_world_camera(0, stamp_at(1));
  const Pose T_later_world = simulation.T_world_camera(0, stamp_at(1.2)).inverse();
  int near = 0;
  for (const Flake& flake : flakes_at(1)) {
    const Vec3 drifted = T_later_world * Vec3(T_world_camera * Vec3(flake.point.cast<double>()) +
                                              0.2 * scenario.water.snow_drift_m_s);
    if (!lens.project(drifted) || drifted.norm() > 2.9) continue;
    REQUIRE(std::ranges::any_of(
        later, [&](const Flake& other) { return (other.point.cast<double>() - drifted).norm() < 1e-5; }));
    if (flake.opacity < 0.1 || (flake.pixel - Eigen::Vector2f(80, 60)).cwiseAbs().maxCoeff() > 55) continue;
    ++near;
    CHECK(grey_at(picture, flake.pixel.cast<double>()) > 116);
  }
  CHECK(near > 0);
}

}  // namespace reckon::test
