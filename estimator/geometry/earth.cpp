#include "estimator/geometry/earth.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <GeographicLib/NormalGravity.hpp>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kRadPerDeg = kPi / 180;
constexpr double kMeanRadiusM = 6371.0e3;
/// The free-air gradient, less twice the pull of the sea water above.
constexpr double kGravityPerDepthM = 2.22e-6;

// Built before main, because the first use of a function's static would take a lock.
const GeographicLib::Geodesic& ellipsoid = GeographicLib::Geodesic::WGS84();
const GeographicLib::NormalGravity& normal_gravity = GeographicLib::NormalGravity::WGS84();

}  // namespace

Vec2 to_north_east(const Geodetic& origin, const Geodetic& place) {
  double distance_m = 0;
  double azimuth_deg = 0;
  double arriving_deg = 0;
  ellipsoid.Inverse(origin.latitude_deg, origin.longitude_deg, place.latitude_deg, place.longitude_deg,
                    distance_m, azimuth_deg, arriving_deg);
  return distance_m * Vec2(std::cos(azimuth_deg * kRadPerDeg), std::sin(azimuth_deg * kRadPerDeg));
}

Geodetic to_geodetic(const Geodetic& origin, const Vec2& north_east_m) {
  Geodetic place;
  ellipsoid.Direct(origin.latitude_deg, origin.longitude_deg,
                   std::atan2(north_east_m.y(), north_east_m.x()) / kRadPerDeg, north_east_m.norm(),
                   place.latitude_deg, place.longitude_deg);
  return place;
}

Earth::Earth(const Geodetic& origin)
    : rate_at_origin_(kEarthRateRadS * Vec3(std::cos(origin.latitude_deg * kRadPerDeg), 0,
                                            -std::sin(origin.latitude_deg * kRadPerDeg))),
      gravity_m_s2_(normal_gravity.SurfaceGravity(origin.latitude_deg)),
      curvature_per_m_(1 / kMeanRadiusM) {}

Earth Earth::without_north() const {
  Earth earth = *this;
  earth.rate_at_origin_.x() = 0;
  return earth;
}

Vec3 Earth::gravity(const Vec3& p_world) const {
  return {0, 0, gravity_m_s2_ + (curvature_per_m_ > 0 ? kGravityPerDepthM * p_world.z() : 0)};
}

Vec3 Earth::rate(const Vec3& p_world) const {
  if (!knows_north()) return rate_at_origin_;
  return exp_rotation(-transport() * p_world) * rate_at_origin_;
}

Mat3 Earth::transport() const {
  return -curvature_per_m_ * skew(Vec3::UnitZ());
}

double Earth::true_north_rad(const Vec3& p_world) const {
  if (!knows_north()) return 0;
  const Vec3 axis = rate(p_world);
  return std::atan2(axis.y(), axis.x());
}

}  // namespace reckon
