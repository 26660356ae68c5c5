#include "estimator/surface/sightings.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon::surface {

std::vector<Sighting> sightings_of(const LocalSurface& surface) {
  const double squared_baseline = surface.baseline_m.squaredNorm();
  std::vector<Sighting> sightings;
  sightings.reserve(surface.points.size());
  for (const SurfacePoint& point : surface.points) {
    const Vec3 position = point.position_m.cast<double>();
    const Vec3 image = Vec3(position.x(), position.y(), 1) / position.z();
    // Off the axis, an angle spans more of x/z.
    const double variance = square(point.sigma_rad) * (1 + image.head<2>().squaredNorm());
    sightings.push_back({position, image, {variance, variance, variance / squared_baseline}});
  }
  return sightings;
}

Transfer::Transfer(const Sighting& sighting, const Mat3& R_to_from, const Vec3& translation)
    : turned_m(R_to_from * sighting.position_m) {
  const Vec3 position = turned_m + translation;
  image = Vec3(position.x(), position.y(), 1) / position.z();
  Mat3 position_by_image;
  position_by_image.leftCols<2>() = R_to_from.leftCols<2>();
  position_by_image.col(2) = -turned_m;
  by_image = by_position() * position_by_image * sighting.position_m.z();
  covariance = by_image * sighting.variance.asDiagonal() * by_image.transpose();
}

Mat3 Transfer::by_position() const {
  Mat3 J = Mat3::Identity();
  J.col(2) = -image;
  return J * image.z();
}

Mat3 Transfer::information(const Sighting& there) const {
  Mat3 sum = covariance;
  sum.diagonal() += there.variance;
  return sum.inverse();
}

double Transfer::squared_miss(const Sighting& there) const {
  if (!is_in_front()) return INFINITY;
  const Vec3 miss = there.image - image;
  return miss.dot(information(there) * miss);
}

Residual residual_of(const Sighting& known, const Sighting& seen, const Mat3& R_known_seen,
                     const Vec3& translation) {
  const Transfer rough(seen, R_known_seen, translation);
  if (!rough.is_in_front()) return {};
  const Vec3 pull = rough.by_image.transpose() * (rough.information(known) * (known.image - rough.image));
  Sighting fused = seen;
  fused.image += seen.variance.cwiseProduct(pull);
  fused.position_m = Vec3(fused.image.x(), fused.image.y(), 1) / fused.image.z();
  const Transfer transfer(fused, R_known_seen, translation);
  if (!(fused.image.z() > 0) || !transfer.is_in_front()) return {};
  Residual residual{known.image - transfer.image - transfer.by_image * (seen.image - fused.image),
                    transfer.information(known)};
  residual.by_pose.leftCols<3>() = -transfer.by_position() * skew(transfer.turned_m);
  residual.by_pose.rightCols<3>() = transfer.by_position();
  return residual;
}

}  // namespace reckon::surface
