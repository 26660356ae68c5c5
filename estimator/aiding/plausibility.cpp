#include "estimator/aiding/plausibility.hpp"

#include <algorithm>
#include <numbers>

namespace reckon {
namespace {

constexpr double kMaxRateRadS = 40;
constexpr double kMaxForceMS2 = 400;
constexpr double kMaxAngleRad = 1e4;  // Some sensors count whole turns.
constexpr double kMaxSpeedMS = 30;    // Below the −32.768 m/s that marks a lost lock.
constexpr double kMaxDepthM = 12'000;
constexpr double kMaxFixSigmaM = 1e5;

// NaN fails every comparison, so it is within no limit.
bool within(double value, double limit) {
  return std::abs(value) <= limit;
}

bool within(const Triple& values, double limit) {
  return std::ranges::all_of(values, [limit](double value) { return within(value, limit); });
}

struct Plausible {
  bool operator()(const ImuSample& s) const {
    return within(s.rate_rad_s, kMaxRateRadS) && within(s.force_m_s2, kMaxForceMS2);
  }
  bool operator()(const GyroSample& s) const { return within(s.rate_rad_s, kMaxRateRadS); }
  bool operator()(const AttitudeSample& s) const {
    const auto [roll, pitch, yaw] = s.rpy_rad;
    const bool has_tilt = within(roll, kMaxAngleRad) && within(pitch, kMaxAngleRad);
    if (within(yaw, kMaxAngleRad)) return has_tilt || (std::isnan(roll) && std::isnan(pitch));
    return has_tilt && std::isnan(yaw);
  }
  bool operator()(const DvlSample& s) const { return s.valid && within(s.velocity_m_s, kMaxSpeedMS); }
  bool operator()(const CameraSample& /*sample*/) const { return true; }
  bool operator()(const ProfilerSample& s) const { return within(s.angle_rad, kMaxAngleRad); }
  bool operator()(const SidescanSample& /*sample*/) const { return true; }
  bool operator()(const LandmarkSample& s) const {
    return s.range_m > 0 && s.range_m < kMaxDepthM && within(s.bearing_rad, kMaxAngleRad) &&
           within(s.elevation_rad, std::numbers::pi);
  }
  bool operator()(const DepthSample& s) const { return within(s.depth_m, kMaxDepthM); }
  bool operator()(const FixSample& s) const {
    return within(s.latitude_deg, 90) && within(s.longitude_deg, 360) && s.sigma_m > 0 &&
           s.sigma_m <= kMaxFixSigmaM;
  }
};

}  // namespace

bool is_plausible(const Sample& sample) {
  return std::visit(Plausible{}, sample);
}

}  // namespace reckon
