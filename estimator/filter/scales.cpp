// The part of Filter that keeps a scale from being learnt where nothing shows it.
#include "estimator/filter/filter.hpp"

namespace reckon {

Observation Filter::guard_unit(Observation observation) const {
  constexpr double kVagueShare = 0.05;
  // A gentle slope may as well be a tilt.
  constexpr double kLeastSlope = 0.1;
  const int index = length_scale_index_.value_or(0);
  const double unit = 1 + parameter(index);
  if (variance(index) < square(kVagueShare * unit) || observation.extra_count == Observation::kMaxExtraStates)
    return observation;
  const Vec3 per_unit = covariance_.cross_with(observation, index) / variance(index);
  const double other_variance =
      covariance_.project(observation).trace() - variance(index) * per_unit.squaredNorm();
  const double sigma = std::sqrt(std::max(other_variance, 0.0) / observation.rows);
  const double least_travel =
      observation.in_body_frame ? 3 * sigma : 10 * sigma + kLeastSlope * unit * position_per_unit().norm();
  if (unit * per_unit.norm() < least_travel) {
    observation.depends_on(index, -per_unit);
    observation.noise += variance(index) * per_unit * per_unit.transpose();
  }
  return observation;
}

Vec3 Filter::position_per_unit() const {
  if (!length_scale_index_) return Vec3::Zero();
  return covariance_.matrix().block<3, 1>(kPosition, *length_scale_index_) /
         std::max(variance(*length_scale_index_), 1e-18);
}

void Filter::tie_unit_to_keyframes(int scale_index) {
  const double unit = 1 + parameter(scale_index);
  const MapState* oldest = nullptr;
  double sum = 0;
  direction_.setZero();
  for (const MapState& item : map()) {
    if (item.kind != MapState::Kind::keyframe) continue;
    if (oldest == nullptr) oldest = &item;
    const Vec3 offset = item.point_world() - oldest->point_world();
    if (offset.isZero(0)) continue;
    // Each counts by how well its distance is known in today's unit. The newest are often known badly.
    const Vec3 along = offset.normalized();
    Observation distance{1};
    for (int axis = 0; axis < 3; ++axis) {
      distance.depends_on(item.position_index() + axis, along[axis] * Vec3::UnitX());
      distance.depends_on(oldest->position_index() + axis, -along[axis] * Vec3::UnitX());
    }
    const double per_unit = offset.norm() / unit;
    const double in_units =
        covariance_.project(distance)(0, 0) +
        per_unit * (per_unit * variance(scale_index) - 2 * covariance_.cross_with(distance, scale_index)[0]);
    const Vec3 weight = offset / std::max(in_units, 1e-6 * offset.squaredNorm() + 1e-6);
    direction_.segment<3>(item.position_index()) += weight;
    direction_.segment<3>(oldest->position_index()) -= weight;
    sum += weight.dot(offset);
  }
  if (sum == 0) return;
  direction_ *= unit / sum;
  covariance_.replace(scale_index, direction_.head(covariance_.size()));
}

void Filter::doubt_lengths(int scale_index, double share) {
  const auto oldest = std::ranges::find(map(), MapState::Kind::keyframe, &MapState::kind);
  const Vec3 origin = oldest == map().end() ? nav_.p_world : oldest->point_world();
  direction_.setZero();
  direction_[scale_index] = 1 + parameter(scale_index);
  direction_.segment<3>(kVelocity) = nav_.v_world;
  direction_.segment<3>(kPosition) = nav_.p_world - origin;
  for (const MapState& item : map()) {
    if (item.kind == MapState::Kind::keyframe)
      direction_.segment<3>(item.position_index()) = item.point_world() - origin;
  }
  direction_ *= share;
  covariance_.add_along(direction_.head(covariance_.size()));
}

void Filter::share_scale_error(const Vec3& velocity_change) {
  if (!velocity_scale_index_) return;
  const Vec3 level_change(velocity_change.x(), velocity_change.y(), 0);
  const int index = *velocity_scale_index_;
  double share = 1 / (1 + parameter(index));
  if (length_scale_index_ && variance(index) > 0) {
    // As far as the unit of length was learnt through this scale, the change shares it already.
    share += covariance_.matrix()(index, *length_scale_index_) / variance(index) /
             (1 + parameter(*length_scale_index_));
  }
  covariance_.couple(kVelocity, index, -share * level_change);
}

}  // namespace reckon
