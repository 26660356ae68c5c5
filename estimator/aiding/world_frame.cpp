#include "estimator/aiding/world_frame.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

WorldFrame::WorldFrame(const Rig& rig)
    : origin_(rig.origin),
      aligned_earth_(rig.origin ? Earth(*rig.origin) : Earth()),
      earth_(rig.start ? aligned_earth_ : aligned_earth_.without_north()),
      has_heading_(rig.start.has_value()),
      has_position_(rig.start.has_value()),
      has_depth_(rig.start.has_value()) {}

bool WorldFrame::may_move_on(SensorType type) const {
  return (type == SensorType::ahrs && !has_heading_) || (type == SensorType::depth && !has_depth_) ||
         (type == SensorType::fix && !(has_heading_ && has_position_ && origin_));
}

void WorldFrame::tie_heading(Filter& filter, double turn_rad, double sigma_rad) {
  // Turn about what is known: the last fix, or else the first pose.
  const Vec3 pivot = has_position_ ? filter.nav().p_world : Vec3::Zero();
  const Quat turn = about_down(turn_rad);
  filter.move_frame({turn, pivot - turn * pivot});
  filter.doubt_heading(pivot, sigma_rad);
  has_heading_ = true;
  earth_ = aligned_earth_;
  turned_rad_ += turn_rad;
  ++move_count_;
}

void WorldFrame::tie_position(Filter& filter, const Vec2& shift_m, double sigma_m) {
  filter.move_frame({Quat::Identity(), {shift_m.x(), shift_m.y(), 0}});
  for (int axis = 0; axis < 2; ++axis) {
    filter.doubt_place(axis, 100 * std::sqrt(square(sigma_m) + filter.variance(kPosition + axis)));
  }
  has_position_ = true;
  shifted_m_ += shift_m;
  tied_at_m_ = filter.nav().p_world.head<2>();
  ++move_count_;
}

void WorldFrame::rename_position(Filter& filter, const Vec2& shift_m, double sigma_m) {
  const bool is_on_earth = has_position_ || has_heading_;
  tie_position(filter, shift_m, sigma_m);
  has_position_ = is_on_earth;
}

void WorldFrame::tie_depth(Filter& filter, double shift_m) {
  filter.move_frame({Quat::Identity(), {0, 0, shift_m}});
  filter.doubt_place(2, 100 * std::sqrt(1 + filter.variance(kPosition + 2)));
  has_depth_ = true;
  ++move_count_;
}

}  // namespace reckon
