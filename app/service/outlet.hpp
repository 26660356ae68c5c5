#pragma once

#include <bitset>

#include "config/rig_keys.hpp"
#include "estimator/aiding/sensor_status.hpp"
#include "estimator/output/pose_estimate.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

struct NumberedPose {
  std::uint64_t sequence = 0;
  PoseEstimate estimate;
  /// A DVL's own over the seabed, if one has lately had bottom lock.
  std::optional<double> altitude_m;
};

/// What the filter's thread knows of the service's health.
struct FilterHealth {
  double uptime_s = 0;
  TimeNs pose_time_ns = 0;
  bool pose_valid = false;
  bool stopping = false;
  std::uint64_t poses = 0;
  std::uint64_t poses_dropped = 0;
  std::uint64_t settled_early = 0;
  std::array<SensorStatus, kMaxSensors> sensors;
  std::bitset<kMaxSensors> switched_off;
};

/// The way from the filter's thread to the publisher's.
struct Outlet {
  explicit Outlet(std::size_t pose_capacity) : poses(pose_capacity) {}

  SpscRing<NumberedPose> poses;
  SpscRing<FilterHealth> health{4};
  Doorbell bell;
};

}  // namespace reckon
