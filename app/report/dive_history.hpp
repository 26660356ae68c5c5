#pragma once

#include <vector>

#include "estimator/aiding/sensor_status.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

struct HistoryPoint {
  TimeNs time_ns = 0;
  Vec3 position_m = Vec3::Zero();
  Mat3 covariance = Mat3::Zero();
  double heading_sigma_rad = 0;
};

/// Evenly spaced points of a track of any length, and its last one.
class ThinnedTrack {
 public:
  void add(const HistoryPoint& point);
  [[nodiscard]] std::vector<HistoryPoint> points() const;

 private:
  std::vector<HistoryPoint> kept_;
  HistoryPoint last_;
  std::uint64_t count_ = 0;
  std::uint64_t stride_ = 1;
};

/// What happened within one stretch of time, to one sensor or to the pose.
struct HistoryBin {
  /// By Outcome. For the pose, `used` counts the valid ones and `rejected` the others.
  std::array<std::uint64_t, 3> counts{};
  /// For each axis: the extremes of the innovation, and the least of its sigmas.
  Triple least{NAN, NAN, NAN};
  Triple most{NAN, NAN, NAN};
  Triple sigma{NAN, NAN, NAN};

  void merge(const HistoryBin& other);
  [[nodiscard]] std::uint64_t count(Outcome outcome) const {
    return counts.at(static_cast<std::size_t>(outcome));
  }
};

/// All that the report draws, in memory that does not grow with the dive. Bins keep counts and extremes,
/// so that no outlier is thinned away.
class DiveHistory {
 public:
  explicit DiveHistory(std::size_t sensor_count) : rows_(sensor_count + 1) {}

  void add_pose(const PoseEstimate& estimate);
  void add_measurement(const Measurement& measurement, const FusionReport& report);

  [[nodiscard]] TimeNs first_ns() const { return first_ns_; }
  [[nodiscard]] double bin_s() const { return bin_s_; }
  [[nodiscard]] const std::vector<HistoryBin>& sensor_bins(std::size_t sensor) const { return rows_[sensor]; }
  [[nodiscard]] const std::vector<HistoryBin>& pose_bins() const { return rows_.back(); }

  ThinnedTrack live;
  ThinnedTrack smoothed;
  ThinnedTrack reference;

 private:
  void add(std::size_t row, TimeNs time_ns, const HistoryBin& event);

  TimeNs first_ns_ = kNever;
  double bin_s_ = 1.0 / 64;
  std::vector<std::vector<HistoryBin>> rows_;
};

}  // namespace reckon
