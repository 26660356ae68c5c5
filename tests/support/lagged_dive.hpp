#pragma once

#include "app/replay/pipeline.hpp"
#include "app/service/smoothing_feed.hpp"
#include "estimator/smoother/lag_smoother.hpp"
#include "estimator/smoother/smoother.hpp"
#include "support/dives.hpp"

namespace reckon::test {

/// A dive through the estimator, the feed and both smoothers, on one thread.
class LaggedDive : private EstimatorListener {
 public:
  /// The lag smoother takes nothing from the feed within the stretches `stalls_s`.
  LaggedDive(const Simulation& simulation, const Settings& settings,
             std::vector<std::pair<double, double>> stalls_s = {})
      : simulation_(simulation),
        settings_(settings),
        stalls_s_(std::move(stalls_s)),
        feed_(simulation.rig(), settings_),
        lag_smoother_(simulation.rig(), settings_,
                      [this](const LaggedPose& pose) {
                        lagged.push_back(pose);
                        delays_s.push_back(to_seconds(settled_ns_ - pose.time_ns));
                      }),
        smoother_(simulation.rig(), settings_, nodes_, shapes_),
        pipeline_(simulation.rig(), settings_, *this, {}, nullptr, false) {
    pipeline_.run(*simulation.measurements());
    lag_smoother_.finish();
    smoother_.finish([this](const StampedPose& pose) { full[pose.time_ns] = pose.T_world_body; });
  }

  [[nodiscard]] std::uint64_t overflows() const { return feed_.overflows(); }
  [[nodiscard]] const Navigator& settled() const { return pipeline_.estimator().settled(); }
  /// Of the position at the lagged poses' instants: live, lagged and full.
  [[nodiscard]] Vec3 rmse() const {
    Vec3 sum = Vec3::Zero();
    for (const LaggedPose& pose : lagged) {
      const Vec3 truth_m = simulation_.truth(pose.time_ns).T_world_frame.translation;
      sum += Vec3((position_at(live, pose.time_ns) - truth_m).squaredNorm(),
                  (pose.T_world_body.translation - truth_m).squaredNorm(),
                  (position_at(full, pose.time_ns) - truth_m).squaredNorm());
    }
    return (sum / static_cast<double>(lagged.size())).cwiseSqrt();
  }
  /// A node may lie at any sensor's stamp, and so between two poses of a track, or just past its end.
  static Vec3 position_at(const std::map<TimeNs, Pose>& track, TimeNs time_ns) {
    auto after = track.upper_bound(time_ns);
    if (after == track.end()) --after;
    if (after == track.begin()) ++after;
    const auto& [from_ns, from] = *std::prev(after);
    const double share = to_seconds(time_ns - from_ns) / to_seconds(after->first - from_ns);
    return from.translation + share * (after->second.translation - from.translation);
  }

  std::map<TimeNs, Pose> live;
  std::map<TimeNs, Pose> full;
  std::vector<LaggedPose> lagged;
  /// How far the settled measurements were past each when it was given.
  std::vector<double> delays_s;

 private:
  void on_pose(const PoseEstimate& pose) override { live[pose.time_ns] = pose.T_world_body; }
  void on_settled(const Timeline::Entry& entry, const FusionReport& /*report*/) override {
    settled_ns_ = entry.measurement.time_ns;
    smoother_.add(entry);
    feed_.offer(entry, pipeline_.estimator().settled());
    for (const auto& [from_s, to_s] : stalls_s_) {
      if (dive_time_s(settled_ns_) >= from_s && dive_time_s(settled_ns_) < to_s) return;
    }
    while (feed_.deliver_to(lag_smoother_)) {
    }
  }

  const Simulation& simulation_;
  Settings settings_;
  std::vector<std::pair<double, double>> stalls_s_;
  TimeNs settled_ns_ = 0;
  SmoothingFeed feed_;
  LagSmoother lag_smoother_;
  MemorySpool nodes_;
  MemorySpool shapes_;
  Smoother smoother_;
  Pipeline pipeline_;
};

}  // namespace reckon::test
