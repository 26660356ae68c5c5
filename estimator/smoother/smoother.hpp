#pragma once

#include <functional>

#include "estimator/navigation/navigator.hpp"
#include "estimator/navigation/timeline.hpp"
#include "estimator/smoother/node_chain.hpp"

namespace reckon {

/// The best estimate with hindsight, at the instants of the live poses.
///
/// It runs the filter once more over the settled measurements, and keeps a node four times a second. Between
/// two smoothed nodes a pose follows the predicted motion, bent to meet both of them.
class Smoother {
 public:
  /// All arguments must outlive it.
  Smoother(const Rig& rig, const Settings& settings, Spool& nodes, Spool& shapes);

  /// Takes what EstimatorListener::on_settled gives.
  void add(const Timeline::Entry& entry);
  /// Runs the backward pass, and gives the poses in time order. Call it once.
  void finish(const std::function<void(const StampedPose&)>& on_pose);

 private:
  /// The motion that was predicted from the last node to an instant, in the body's axes at that node, and
  /// without the velocity that the vehicle had there.
  struct Shape {
    TimeNs time_ns = 0;
    bool is_node = false;
    Quat turn = Quat::Identity();
    Vec3 velocity = Vec3::Zero();
    Vec3 position = Vec3::Zero();
  };

  /// The filter keeps nothing of a frame between keyframes. Where no IMU tells the motion there, this adds
  /// the pose that the window found for it, relative to the last keyframe.
  const WindowUpdate& tied_to_keyframe(const WindowUpdate& update);
  void extend_shape();
  void write_shape(bool is_node);
  [[nodiscard]] Shape read_shape(std::uint64_t index);
  void add_node(bool moves_frame);
  [[nodiscard]] Pose pose_between(const NavState& from, const NavState& to, TimeNs from_ns,
                                  const Shape& whole, const Shape& part) const;

  Navigator navigator_;
  Vec3 tracked_point_;
  bool has_imu_;
  WindowUpdate tied_;
  /// Its live observations will never be retired if the dive ends.
  WindowUpdate last_keyframe_;
  NodeChain chain_;
  Spool& shapes_;
  std::uint64_t shape_count_ = 0;
  Shape shape_;
  TimeNs node_ns_ = kNever;
  Quat turn_at_node_ = Quat::Identity();
  Vec3 predicted_velocity_ = Vec3::Zero();
};

}  // namespace reckon
