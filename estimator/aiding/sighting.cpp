#include "estimator/aiding/sighting.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

LandmarkSighting::LandmarkSighting(const LandmarkSample& sample, const Sensor& sensor,
                                   const Vec3& tracked_point)
    : head_body(sensor.T_body_sensor.translation - tracked_point),
      range_m(sample.range_m),
      sigma(sensor.sigma),
      id(sample.id >= 0 ? sample.id : -1) {
  for (int axis = 0; axis < 3; ++axis) {
    if (sample.sigma[axis] > 0 && std::isfinite(sample.sigma[axis])) sigma[axis] = sample.sigma[axis];
  }
  // Straight up or down, the bearing still blurs what the elevation has left of it.
  sigma[1] *= std::max(std::abs(std::cos(sample.elevation_rad)), std::min(sigma[2] + 0.05, 1.0));
  const Mat3 R = (sensor.T_body_sensor.rotation * from_rpy({0, sample.elevation_rad, sample.bearing_rad}))
                     .toRotationMatrix();
  axes_body << R.col(0), R.col(1), -R.col(2);
}

Mat3 LandmarkSighting::noise_body() const {
  const Mat3 scaled = axes_body * Vec3(sigma[0], range_m * sigma[1], range_m * sigma[2]).asDiagonal();
  return scaled * scaled.transpose();
}

Observation observe_landmark(const NavState& state, const LandmarkSighting& sighting,
                             const MapState& landmark) {
  const Mat3 R_sight_world = (state.R_world_body * sighting.axes_body).transpose();
  const Vec3 offset_world = landmark.T_world_item.translation - state.p_world;
  const Vec3 seen = R_sight_world * offset_world - sighting.axes_body.transpose() * sighting.head_body;
  const double range_m = std::max(seen.norm(), 1e-6);
  const Vec3 direction = seen / range_m;
  Mat3 per_seen = (Mat3::Identity() - direction * direction.transpose()) / range_m;
  per_seen.row(0) = direction;
  const Mat3 per_offset = per_seen * R_sight_world;

  Observation observation;
  observation.in_body_frame = true;
  // What lies behind the sensor is off by more than any angle's sine.
  const double behind = direction.x() < 0 ? kPi : 0;
  observation.residual << sighting.range_m - range_m, behind - direction.y(), -direction.z();
  observation.noise.diagonal() = sighting.sigma.cwiseAbs2();
  observation.nav_jacobian.middleCols<3>(kAttitude) = per_offset * skew(offset_world);
  observation.nav_jacobian.middleCols<3>(kPosition) = -per_offset;
  for (int axis = 0; axis < 3; ++axis) observation.depends_on(landmark.index + axis, per_offset.col(axis));
  return observation;
}

}  // namespace reckon
