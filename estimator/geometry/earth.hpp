#pragma once

#include "estimator/geometry/types.hpp"

namespace reckon {

struct Geodetic {
  double latitude_deg = 0;
  double longitude_deg = 0;
};

inline constexpr double kEarthRateRadS = 7.292115e-5;
inline constexpr double kStandardGravityMS2 = 9.80665;

/// North and east are the azimuthal equidistant projection of WGS 84 about the origin. Down is depth,
/// so the world frame follows the sea's curve and is level everywhere.
[[nodiscard]] Vec2 to_north_east(const Geodetic& origin, const Geodetic& place);
[[nodiscard]] Geodetic to_geodetic(const Geodetic& origin, const Vec2& north_east_m);

/// What an inertial sensor feels of the Earth, in the world's axes. By default it is flat and still.
class Earth {
 public:
  Earth() = default;
  explicit Earth(const Geodetic& origin);

  /// The same, less the level part of its rotation: for a frame whose north is not yet known.
  [[nodiscard]] Earth without_north() const;

  [[nodiscard]] bool knows_north() const { return rate_at_origin_.x() != 0; }
  [[nodiscard]] Vec3 gravity(const Vec3& p_world) const;
  [[nodiscard]] Vec3 rate(const Vec3& p_world) const;
  /// Times velocity, the rate at which the level frame tips as the vehicle goes round the Earth.
  [[nodiscard]] Mat3 transport() const;
  /// The world-frame heading of true north: the meridians converge.
  [[nodiscard]] double true_north_rad(const Vec3& p_world) const;

 private:
  Vec3 rate_at_origin_ = Vec3::Zero();
  double gravity_m_s2_ = kStandardGravityMS2;
  double curvature_per_m_ = 0;
};

}  // namespace reckon
