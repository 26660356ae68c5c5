#include <doctest/doctest.h>
#include <pthread.h>

#include <fstream>
#include <mutex>
#include <thread>

#include "realtime/call_counter.hpp"
#include "support/playback.hpp"

namespace reckon::test {
namespace {

bool has_thread_named(const std::string& name) {
  for (const fs::directory_entry& task : fs::directory_iterator("/proc/self/task")) {
    std::string found;
    std::ifstream(task.path() / "comm") >> found;
    if (found == name) return true;
  }
  return false;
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
    const Playback playback(scenario, 200);
    Vehicle vehicle = playback.vehicle();
    vehicle.record.folder = playback.temp / "recordings";

    bool seen = false;
    std::jthread watcher([&seen](const std::stop_token& stop) {
      while (!seen && !stop.stop_requested()) seen = has_thread_named("reckon-filter");
    });
    count_calls_of("reckon-filter");
    const Published published = serve(vehicle);
    watcher = {};
    CHECK(seen);
    CHECK(published.poses.size() > 900);
    CHECK(counted_calls().allocations == 0);
    CHECK(counted_calls().locks == 0);
  }
}

}  // namespace reckon::test
