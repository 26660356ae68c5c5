#pragma once

#include <map>
#include <vector>

#include "app/report/waterfall.hpp"
#include "estimator/aiding/sensor_status.hpp"
#include "estimator/mapping/mapper.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

struct TrackPoint {
  TimeNs time_ns = 0;
  Vec3 position_m = Vec3::Zero();
  Mat3 covariance = Mat3::Zero();
  double heading_sigma_rad = 0;
};

/// Evenly spaced points of a track of any length, and its last one.
class ThinnedTrack {
 public:
  void add(const TrackPoint& point);
  [[nodiscard]] std::vector<TrackPoint> points() const;

 private:
  std::vector<TrackPoint> kept_;
  TrackPoint last_;
  std::uint64_t count_ = 0;
  std::uint64_t stride_ = 1;
};

/// A random but repeatable choice of a cloud's points. Every nth one would follow a sonar's sweep.
class PointSample {
 public:
  void add(const Vec3& point);
  [[nodiscard]] const std::vector<Vec3>& points() const { return kept_; }

 private:
  std::vector<Vec3> kept_;
  std::uint64_t count_ = 0;
  std::uint64_t random_ = 0;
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
  explicit DiveHistory(std::size_t sensor_count) : rows_(sensor_count + 2) {}

  void add_pose(const PoseEstimate& estimate);
  void add_measurement(const Measurement& measurement, const FusionReport& report);
  /// Of one frame: the features, those that agree with its pose, and those found in the second camera.
  void add_features(TimeNs time_ns, std::size_t tracked, std::size_t inliers, std::size_t matched);

  [[nodiscard]] TimeNs first_ns() const { return first_ns_; }
  [[nodiscard]] double bin_s() const { return bin_s_; }
  [[nodiscard]] const std::vector<HistoryBin>& sensor_bins(std::size_t sensor) const { return rows_[sensor]; }
  [[nodiscard]] const std::vector<HistoryBin>& pose_bins() const { return rows_.back(); }
  /// Their three axes are the counts of add_features().
  [[nodiscard]] const std::vector<HistoryBin>& feature_bins() const { return rows_[rows_.size() - 2]; }

  ThinnedTrack live;
  ThinnedTrack smoothed;
  ThinnedTrack reference;
  PointSample camera_points;
  PointSample sonar_points;
  std::map<SensorId, Waterfall> waterfalls;
  /// Empty without a mapper. It alone grows, with the landmarks and the submaps.
  Atlas atlas;

 private:
  void add(std::size_t row, TimeNs time_ns, const HistoryBin& event);

  TimeNs first_ns_ = kNever;
  double bin_s_ = 1.0 / 64;
  std::vector<std::vector<HistoryBin>> rows_;
};

}  // namespace reckon
