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

  [[nodiscard]] double duration_s() const { return position_.knots.back().time_s; }
  [[nodiscard]] Pose T_world_body(double time_s) const;
  /// By finite differences of the pose, so that it shares no formula with the estimator.
  [[nodiscard]] Kinematics kinematics(double time_s, const Pose& T_body_frame = {}) const;

 private:
  struct Knot {
    double time_s;
    Vec3 value;
  };

  /// Knots, and a table that finds those about an instant in a time that does not grow with their number.
  struct Curve {
    std::vector<Knot> knots;
    /// The first corner after the start of each of equal stretches of time, and after the last one's end.
    std::vector<std::ptrdiff_t> corners;
    double stretches_per_s = 0;

    void index();
    /// The first and last knots are no corners: it is the last knot if there is none.
    [[nodiscard]] std::vector<Knot>::const_iterator corner_after(double time_s) const;
  };

  void add_attitude(double time_s, Vec3 rpy_rad);
  [[nodiscard]] Vec3 rounded(const Curve& curve, double time_s) const;

  double blend_s_;
  Vec3 sway_rad_;
  double sway_period_s_;
  Curve position_;
  Curve attitude_;
};

}  // namespace reckon
