#pragma once

#include <filesystem>
#include <functional>

#include "estimator/estimator.hpp"
#include "estimator/smoother/spool.hpp"
#include "simulator/simulation.hpp"

namespace reckon::test {

using Measurements = std::vector<Measurement>;

/// A tour in six degrees of freedom of about `duration_s`. Its path, and each sensor's mounting in any
/// direction, follow from the seed. Sensors are named by type and place, as "dvl1".
Scenario random_scenario(std::uint64_t seed, const std::vector<SensorType>& types, double duration_s = 120);
/// IMU, DVL, AHRS and depth, in this order, from a known start.
Scenario usual_scenario(std::uint64_t seed, double duration_s = 120);
inline constexpr SensorId kImu = 0;
inline constexpr SensorId kDvl = 1;
inline constexpr SensorId kAhrs = 2;
inline constexpr SensorId kDepth = 3;

void give_known_start(Scenario& scenario);
/// Straight and level at 0.8 m/s.
PathPlan cruise(double duration_s);

Measurements measurements_of(const Simulation& simulation);
void write_dive(const Simulation& simulation, const std::filesystem::path& folder);
inline double dive_time_s(TimeNs time_ns) {
  return to_seconds(time_ns - kSimulationStartNs);
}
/// Applies `change` to one sensor's measurements within a stretch of the dive.
void tamper(Measurements& all, SensorId sensor, double from_s, double to_s,
            const std::function<void(Measurement&)>& change);

class MemorySpool : public Spool {
 public:
  void write(std::uint64_t offset, std::span<const double> values) override;
  void read(std::uint64_t offset, std::span<double> values) override;

 private:
  std::vector<double> values_;
};

struct Result {
  std::vector<PoseEstimate> poses;
  /// Only from estimate_and_smooth().
  std::vector<StampedPose> smoothed;
  std::vector<SensorStatus> status;
  std::vector<std::vector<Calibration>> calibration;
  NavState settled;
  std::uint64_t settled_early = 0;

  /// The first pose from this time of the dive on.
  [[nodiscard]] const PoseEstimate& at(double time_s) const;
};

Result estimate(const Rig& rig, const Measurements& measurements, const Settings& settings = {});
Result estimate(const Simulation& simulation);
Result estimate_and_smooth(const Simulation& simulation);

Vec3 position_error(const Simulation& simulation, const PoseEstimate& pose);
Vec3 attitude_error(const Simulation& simulation, const PoseEstimate& pose);
Vec3 velocity_error(const Simulation& simulation, const PoseEstimate& pose);
double position_rmse(const Simulation& simulation, const Result& result, double from_s = 0);
/// The largest error along any axis of the position, in its own sigmas.
double worst_position_sigmas(const Simulation& simulation, const Result& result);

}  // namespace reckon::test
