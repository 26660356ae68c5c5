// Embeds the estimator: a vehicle with a compass, a DVL and a depth sensor goes east at 1 m/s for 20 s.
#include <cstdio>
#include <numbers>

#include "estimator/estimator.hpp"

namespace {

struct LatestPose : reckon::EstimatorListener {
  void on_pose(const reckon::PoseEstimate& estimate) override { pose = estimate; }
  reckon::PoseEstimate pose;
};

/// Places in the rig's list of sensors.
constexpr reckon::SensorId kCompass = 0;
constexpr reckon::SensorId kDvl = 1;
constexpr reckon::SensorId kDepth = 2;

reckon::Rig make_rig() {
  using reckon::SensorType;
  return {.sensors = {
              {.name = "ahrs0", .type = SensorType::ahrs, .rate_hz = 10, .sigma = {0.01, 0.01, 0.02}},
              {.name = "dvl0", .type = SensorType::dvl, .rate_hz = 10, .sigma = {0.02, 0.02, 0.02}},
              {.name = "depth0", .type = SensorType::depth, .rate_hz = 10, .sigma = {0, 0, 0.02}},
          }};
}

}  // namespace

int main() {
  LatestPose latest;
  reckon::Estimator estimator(make_rig(), reckon::Settings{}, latest);

  // On a vehicle, add each measurement as it arrives, from one thread.
  for (reckon::TimeNs time_ns = 0; time_ns <= 20'000'000'000; time_ns += 100'000'000) {
    estimator.add({time_ns, kCompass, reckon::AttitudeSample{.rpy_rad = {0, 0, std::numbers::pi / 2}}});
    estimator.add({time_ns, kDvl, reckon::DvlSample{.velocity_m_s = {1, 0, 0}, .valid = true}});
    estimator.add({time_ns, kDepth, reckon::DepthSample{.depth_m = 5}});
  }
  estimator.finish();

  const reckon::Vec3 position_m = latest.pose.T_world_body.translation;
  std::printf("north %.2f east %.2f down %.2f %s\n", position_m.x(), position_m.y(), position_m.z(),
              latest.pose.valid() ? "valid" : "invalid");
}
