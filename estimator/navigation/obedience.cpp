// The part of Navigator that follows an operator's word on where the vehicle is. No gate judges that word.
#include "estimator/aiding/point_position.hpp"
#include "estimator/navigation/navigator.hpp"

namespace reckon {

void Navigator::obey(const OperatorCommand& command) {
  if (!ready()) return;
  commanded_ns_ = command.time_ns;
  if (command.kind == CommandKind::zero_depth) {
    zero_depth();
    return;
  }
  const Vec2 body_m = body_pose(filter_.nav(), rig_->tracked_point()).translation.head<2>();
  Vec2 place_m(command.place[0], command.place[1]);
  if (command.kind == CommandKind::set_position) {
    frame_.rename_position(filter_, place_m - body_m, command.sigma_m);
  } else {
    // Beyond this many sigmas, a linear update would blame the heading and the sensors' errors for the miss.
    constexpr double kLinearSigmas = 4;
    const Geodetic place{command.place[0], command.place[1]};
    const bool is_first = frame_.may_move_on(SensorType::fix);
    const Geodetic origin = frame_.origin().value_or(to_geodetic(place, -body_m));
    frame_.adopt_origin(origin);
    place_m = to_north_east(origin, place);
    const double variance =
        square(command.sigma_m) + std::max(filter_.variance(kPosition), filter_.variance(kPosition + 1));
    if (is_first || (place_m - body_m).squaredNorm() > square(kLinearSigmas) * variance)
      frame_.tie_position(filter_, place_m - body_m, command.sigma_m);
  }
  filter_.update(observe_position(filter_.nav(), -rig_->tracked_point(), 0, 2, {place_m.x(), place_m.y(), 0},
                                  command.sigma_m));
}

void Navigator::zero_depth() {
  const auto gauge = rig_->find(SensorType::depth);
  if (!gauge || !frame_.has_depth()) return;
  // The estimate has averaged the gauge's noise, which its last sample has not.
  const Sensor& sensor = rig_->sensors[*gauge];
  const Vec3 lever_arm = sensor.T_body_sensor.translation - rig_->tracked_point();
  const double depth_m = (filter_.nav().p_world + filter_.nav().R_world_body * lever_arm).z();
  depth_zero_m_ += depth_m;
  frame_.tie_depth(filter_, -depth_m);
  filter_.update(observe_position(filter_.nav(), lever_arm, 2, 1, Vec3::Zero(), sensor.sigma.z()));
}

}  // namespace reckon
