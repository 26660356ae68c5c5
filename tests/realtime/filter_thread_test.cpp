#include <doctest/doctest.h>
#include <pthread.h>

#include <mutex>
#include <thread>

#include "app/service/smoothing_feed.hpp"
#include "estimator/smoother/lag_smoother.hpp"
#include "realtime/call_counter.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"
#include "support/small_survey.hpp"
#include "support/stereo_scenario.hpp"

namespace reckon::test {
namespace {

Published serve_without_allocating_or_locking(const Playback& playback) {
  Vehicle vehicle = playback.vehicle();
  vehicle.settings.max_keyframes = 5;
  vehicle.record.folder = playback.temp / "recordings";
  count_calls_of("reckon-filter");
  Published published = serve(
      vehicle, [](const Service&) { CHECK(eventually([] { return thread_named("reckon-filter") != 0; })); });
  CHECK(counted_calls().allocations == 0);
  CHECK(counted_calls().locks == 0);
  return published;
}

}  // namespace

TEST_CASE("the counter sees a named thread allocate and lock") {
  count_calls_of("counted");
  std::mutex mutex;
  Eigen::VectorXd kept;
  std::thread([&] {
    ::pthread_setname_np(::pthread_self(), "counted");
    const std::scoped_lock lock(mutex);
    kept.setZero(100);
  }).join();
  CHECK(counted_calls().allocations == 1);
  CHECK(counted_calls().locks == 1);
}

TEST_CASE("the filter thread neither allocates nor locks") {
  using enum SensorType;
  for (const SensorType motion : {imu, gyro, ahrs}) {
    // A cold start, late data, outliers, a silent IMU and frames that move: every path of the estimator.
    Scenario scenario = random_scenario(1, {motion, dvl, dvl, depth, fix, ahrs}, 100);
    scenario.rig.sensors[1].latency_s = 0.3;
    for (SensorFaults& faults : scenario.faults) faults.outlier_probability = 0.05;
    scenario.faults[0].dropouts_s = {{70, 75}};
    scenario.faults[5].dropouts_s = {{0, 60}};
    CHECK(serve_without_allocating_or_locking(Playback(scenario, 200)).poses.size() > 900);
  }
}

TEST_CASE("the filter thread neither allocates nor locks while it serves the adjuster") {
  for (const auto& left_out : std::vector<std::vector<const char*>>{{}, {"cam1"}, {"imu0", "profiler0"}}) {
    // Long enough for keyframes to retire, and with a gap that loses the window.
    Scenario scenario = stereo_scenario(16, true);
    for (const char* camera : {"cam0", "cam1"}) scenario.faults_of(camera).dropouts_s = {{10, 13}};
    for (const char* name : left_out) scenario.remove(name);
    const Playback playback(scenario, 8);
    const nlohmann::json vision = serve_without_allocating_or_locking(playback).health.back()["vision"];
    CHECK_MESSAGE(vision["keyframes"] > 5, vision.dump());
  }
}

TEST_CASE("copying the navigator for a smoother that fell behind neither allocates nor locks") {
  const Simulation simulation(stereo_scenario(2, true));
  const Settings settings{.queue_capacity = 16};
  const Navigator settled(simulation.rig(), settings);
  SmoothingFeed feed(simulation.rig(), settings);
  LagSmoother smoother(simulation.rig(), settings, {});
  while (!feed.is_interrupted()) feed.offer({{0, 0, CameraSample{}}}, settled);
  while (feed.deliver_to(smoother)) {
  }
  count_calls_of("counted");
  std::thread([&] {
    ::pthread_setname_np(::pthread_self(), "counted");
    feed.offer({}, settled);
  }).join();
  CHECK(!feed.is_interrupted());
  CHECK(counted_calls().allocations + counted_calls().locks == 0);
}

TEST_CASE("the filter thread neither allocates nor locks while it maps and is corrected") {
  const Published published = serve_without_allocating_or_locking(Playback(small_survey(300), 200));
  const nlohmann::json mapping = published.health.back()["mapping"];
  CHECK_MESSAGE(mapping["loops"] > 0, mapping.dump());
}

}  // namespace reckon::test
