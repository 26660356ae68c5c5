#include "estimator/smoother/smoother.hpp"

#include <bit>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr std::size_t kShapeDoubles = 12;
using ShapeRecord = Eigen::Matrix<double, kShapeDoubles, 1>;

}  // namespace

Smoother::Smoother(const Rig& rig, const Settings& settings, Spool& nodes, Spool& shapes)
    : forward_(rig, settings, *this),
      tracked_point_(rig.tracked_point()),
      chain_(nodes, static_cast<int>(forward_.navigator().filter().parameters().size())),
      shapes_(shapes) {}

void Smoother::on_advanced() {
  const Navigator& navigator = forward_.navigator();
  const Propagator& propagator = navigator.propagator();
  const double dt_s = to_seconds(navigator.time_ns() - shape_.time_ns);
  shape_.time_ns = navigator.time_ns();
  shape_.turn = turn_at_node_.conjugate() * propagator.predicted_turn();
  const Vec3 gained = shape_.turn * (navigator.filter().nav().R_world_body.conjugate() *
                                     (propagator.predicted_velocity() - predicted_velocity_));
  predicted_velocity_ = propagator.predicted_velocity();
  shape_.position += dt_s * (shape_.velocity + gained / 2);
  shape_.velocity += gained;
}

void Smoother::write_shape(bool is_node) {
  // The stamp travels as its bits, since a double would hold only 53 of them.
  ShapeRecord record;
  record << std::bit_cast<double>(shape_.time_ns), is_node ? 1.0 : 0.0, shape_.turn.coeffs(), shape_.velocity,
      shape_.position;
  shapes_.write(shape_count_++ * kShapeDoubles, {record.data(), kShapeDoubles});
}

Smoother::Shape Smoother::read_shape(std::uint64_t index) {
  ShapeRecord record;
  shapes_.read(index * kShapeDoubles, {record.data(), kShapeDoubles});
  return {std::bit_cast<TimeNs>(record[0]), record[1] != 0, Quat(&record[2]), Vec3(&record[6]),
          Vec3(&record[9])};
}

void Smoother::on_node(bool moves_frame) {
  const Navigator& navigator = forward_.navigator();
  chain_.append(navigator.filter(), moves_frame);
  shape_.time_ns = navigator.time_ns();
  write_shape(true);
  shape_ = {navigator.time_ns()};
  turn_at_node_ = navigator.propagator().predicted_turn();
  predicted_velocity_ = navigator.propagator().predicted_velocity();
}

void Smoother::finish(const std::function<void(const StampedPose&)>& on_pose) {
  if (chain_.size() == 0) return;
  forward_.finish();
  chain_.smooth();

  std::uint64_t node = 0;
  NavState from = chain_.node(node).state;
  TimeNs from_ns = read_shape(0).time_ns;
  std::vector<Shape> parts;
  for (std::uint64_t index = 1; index < shape_count_; ++index) {
    const Shape shape = read_shape(index);
    if (!shape.is_node) {
      parts.push_back(shape);
      continue;
    }
    const NavState to = chain_.node(++node).state;
    for (const Shape& part : parts) on_pose({part.time_ns, pose_between(from, to, from_ns, shape, part)});
    parts.clear();
    from = to;
    from_ns = shape.time_ns;
  }
}

Pose Smoother::pose_between(const NavState& from, const NavState& to, TimeNs from_ns, const Shape& whole,
                            const Shape& part) const {
  const double whole_s = to_seconds(whole.time_ns - from_ns);
  const double part_s = to_seconds(part.time_ns - from_ns);
  const double u = whole_s > 0 ? part_s / whole_s : 1;
  const Quat& R = from.R_world_body;

  const Vec3 missed_turn = log_rotation(to.R_world_body * (R * whole.turn).conjugate());
  const Vec3 missed_velocity = to.v_world - from.v_world - R * whole.velocity;
  const Vec3 missed_position = to.p_world - from.p_world - whole_s * from.v_world - R * whole.position;

  // A cubic Hermite blend: the smoother's own answer when the acceleration's error is white.
  NavState state;
  state.R_world_body = (exp_rotation(u * missed_turn) * R * part.turn).normalized();
  state.p_world = from.p_world + part_s * from.v_world + R * part.position +
                  u * u * ((3 - 2 * u) * missed_position + (u - 1) * whole_s * missed_velocity);
  return body_pose(state, tracked_point_);
}

}  // namespace reckon
