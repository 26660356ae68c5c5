#pragma once

#include "config/scenario.hpp"

namespace reckon {

/// How a frame that is fixed to the vehicle moves.
struct Kinematics {
  Pose T_world_frame;
  Vec3 v_world;
  Vec3 a_world;
  /// Against the world frame, along its own axes.
  Vec3 rate;
};

/// The true motion: straight legs with rounded corners, in position and in roll, pitch and yaw.
class Path {
 public:
  explicit Path(const PathPlan& plan);

  [[nodiscard]] double duration_s() const { return position_.back().time_s; }
  [[nodiscard]] Pose T_world_body(double time_s) const;
  /// By finite differences of the pose, so that it shares no formula with the estimator.
  [[nodiscard]] Kinematics kinematics(double time_s, const Pose& T_body_frame = {}) const;

 private:
  struct Knot {
    double time_s;
    Vec3 value;
  };

  void add_attitude(double time_s, Vec3 rpy_rad);
  [[nodiscard]] Vec3 rounded(const std::vector<Knot>& knots, double time_s) const;

  double blend_s_;
  Vec3 sway_rad_;
  double sway_period_s_;
  std::vector<Knot> position_;
  std::vector<Knot> attitude_;
};

}  // namespace reckon
