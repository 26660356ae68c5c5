// Rendered dives through the tracker, the window and the filter. `./dev accuracy` runs them with all their
// seeds.
#include <doctest/doctest.h>

#include "support/files.hpp"
#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

int rendered_seeds() {
  return is_thorough() ? 5 : 1;
}

Scenario photographed_triangle(int seed, Turbidity turbidity) {
  Scenario scenario = scenario_named("triangle", seed);
  scenario.water.turbidity = turbidity;
  TexturePlan texture;
  for (const auto& file : fs::directory_iterator(shared_folder() / "data/textures")) {
    texture.photographs.push_back(file.path());
  }
  std::ranges::sort(texture.photographs);
  scenario.scene = ScenePlan{.seabed = scenario.scene.value_or(ScenePlan()).seabed, .texture = texture};
  return scenario;
}

double percent_of_path(const Simulation& simulation, const Result& result) {
  const Score found = score_of(simulation, result, Alignment::rigid);
  return 100 * found.rmse_m / found.distance_m;
}

}  // namespace

TEST_CASE("a single camera flies a triangle twice in four turbidities and is never lost") {
  if (!has_shared_data()) return;
  // Ferrera, Moras, Trouvé-Peloux and Creuze's figures for their own simulation of this flight.
  constexpr std::array kTheirDriftPercent = {0.78, 0.81, 0.85, 0.89};
  for (std::size_t level = is_thorough() ? 0 : 3; level < 4; ++level) {
    double mean = 0;
    double worst = 0;
    for (int seed = 1; seed <= rendered_seeds(); ++seed) {
      const Simulation simulation(photographed_triangle(seed, static_cast<Turbidity>(level)));
      const SightedResult result = see(simulation);
      CHECK(result.window.losses == 0);
      CHECK(result.window.located == result.poses.size());
      CHECK(dive_time_s(result.poses[0].time_ns) < 2);
      const double drift = score_of(simulation, result, Alignment::similarity).drift_percent.value_or(100);
      mean += drift / rendered_seeds();
      worst = std::max(worst, drift);
    }
    MESSAGE("turbidity ", level, ": drift ", mean, " %, at worst ", worst);
    CHECK(worst < kTheirDriftPercent.at(level));
  }
}

TEST_CASE("retracking helps among fish") {
  if (!has_shared_data()) return;
  Vec2 rmse_m = Vec2::Zero();
  Vec2 keyframes = Vec2::Zero();
  for (int seed = 1; seed <= rendered_seeds(); ++seed) {
    Scenario scenario = photographed_triangle(seed, Turbidity::high);
    scenario.water.fish_per_m3 = 3;
    const Simulation simulation(scenario);
    const auto results = see(simulation, {{}, {{.retrack_frames = 0}}});
    for (int k = 0; k < 2; ++k) {
      rmse_m[k] += score_of(simulation, results[k], Alignment::similarity).rmse_m / rendered_seeds();
      keyframes[k] += static_cast<double>(results[k].window.keyframes) / rendered_seeds();
    }
    CHECK(results[0].window.losses == 0);
  }
  MESSAGE("RMSE ", rmse_m[0], " m with it and ", rmse_m[1], " without; keyframes ", keyframes[0], " and ",
          keyframes[1]);
  CHECK(keyframes[0] < 0.97 * keyframes[1]);
  // One flight's error is too much a matter of luck.
  if (is_thorough()) CHECK(rmse_m[0] < 0.85 * rmse_m[1]);
}

TEST_CASE("stereo and IMU in turbid water with fish stay within a thousandth of the path") {
  for (int seed = 1; seed <= rendered_seeds(); ++seed) {
    const Simulation simulation(scenario_named("turbid_stereo", seed));
    const SightedResult result = see(simulation, {{.smooths = true}})[0];
    MESSAGE("RMSE ", percent_of_path(simulation, result), " % of the path");
    CHECK(percent_of_path(simulation, result) < 0.1);
    CHECK(result.window.losses == 0);
    CHECK(score_of(simulation, result.smoothed, Alignment::similarity).rmse_m <
          score_of(simulation, result, Alignment::similarity).rmse_m);
  }
}

TEST_CASE("a DVL carries it through 20 s of opaque water and vision comes back without a jump") {
  for (int seed = 1; seed <= rendered_seeds(); ++seed) {
    Scenario scenario = scenario_named("turbid_stereo", seed);
    scenario.water.blackouts_s = {{20, 40}};
    add_typical(scenario, SensorType::dvl);
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation);
    MESSAGE("RMSE ", percent_of_path(simulation, result), " % of the path");
    CHECK(percent_of_path(simulation, result) < 0.2);
    CHECK(result.poses.back().jump_count == 0);
    CHECK(std::all_of(&result.at(2), &result.poses.back(), std::mem_fn(&PoseEstimate::valid)));
    for (const SensorStatus& status : result.status) CHECK(status.recoveries == 0);
    // Blind for a third of the dive, and seeing again for the last third.
    CHECK(static_cast<double>(result.window.located) / result.window.frames ==
          doctest::Approx(0.65).epsilon(0.02));
  }
}

TEST_CASE("sonar halves the scale error of a wrong baseline and does a right one no harm") {
  for (const double baseline_error : {0.03, 0.0}) {
    Vec2 scale = Vec2::Zero();
    Vec2 rmse_m = Vec2::Zero();
    for (int seed = 1; seed <= rendered_seeds(); ++seed) {
      Scenario scenario = scenario_named("cave", seed);
      scenario.faults_of("cam1").camera.baseline_error = {baseline_error};
      // The cave is slow to render.
      if (!is_thorough()) give_tracks(scenario, {200, 0.1, 3});
      const Simulation simulation(scenario);
      const auto results = see(simulation, {{}, {.deaf_to = "profiler0"}});
      for (int k = 0; k < 2; ++k) {
        scale[k] += std::abs(scale_error(simulation, results[k])) / rendered_seeds();
        rmse_m[k] += score_of(simulation, results[k], Alignment::rigid).rmse_m / rendered_seeds();
      }
    }
    MESSAGE("baseline off by ", baseline_error, ": scale error ", 100 * scale[0], " % with sonar and ",
            100 * scale[1], " without; RMSE ", rmse_m[0], " m and ", rmse_m[1]);
    if (baseline_error > 0) {
      CHECK(scale[0] < scale[1] / 2);
    } else {
      CHECK(scale[0] < 0.0025);
      // One dive's error scatters by as much as it is large.
      if (is_thorough()) CHECK(rmse_m[0] < rmse_m[1]);
    }
  }
}

}  // namespace reckon::test
