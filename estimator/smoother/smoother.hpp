#pragma once

#include <functional>

#include "estimator/smoother/forward_pass.hpp"
#include "estimator/smoother/node_chain.hpp"

namespace reckon {

/// The best estimate with hindsight, at the instants of the live poses.
///
/// Between two smoothed nodes a pose follows the predicted motion, bent to meet both of them.
class Smoother : private ForwardPass::Listener {
 public:
  /// All arguments must outlive it.
  Smoother(const Rig& rig, const Settings& settings, Spool& nodes, Spool& shapes);

  /// Takes what EstimatorListener::on_settled gives.
  void add(const Timeline::Entry& entry) { forward_.add(entry); }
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

  /// Extends the shape.
  void on_advanced() override;
  void on_pose_due() override { write_shape(false); }
  void on_node(bool moves_frame) override;
  void write_shape(bool is_node);
  [[nodiscard]] Shape read_shape(std::uint64_t index);
  [[nodiscard]] Pose pose_between(const NavState& from, const NavState& to, TimeNs from_ns,
                                  const Shape& whole, const Shape& part) const;

  ForwardPass forward_;
  Vec3 tracked_point_;
  NodeChain chain_;
  Spool& shapes_;
  std::uint64_t shape_count_ = 0;
  Shape shape_;
  Quat turn_at_node_ = Quat::Identity();
  Vec3 predicted_velocity_ = Vec3::Zero();
};

}  // namespace reckon
