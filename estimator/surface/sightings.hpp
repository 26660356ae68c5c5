#pragma once

#include "estimator/local_surface.hpp"

namespace reckon::surface {

/// A point as a stereo pair measures it. Its errors are nearly Gaussian in these terms, and not in metres.
struct Sighting {
  Vec3 position_m = Vec3::Zero();
  /// x/z, y/z and 1/z.
  Vec3 image = Vec3::Zero();
  Vec3 variance = Vec3::Zero();
};

[[nodiscard]] std::vector<Sighting> sightings_of(const LocalSurface& surface);

/// A sighting as another camera would have it.
struct Transfer {
  Transfer(const Sighting& sighting, const Mat3& R_to_from, const Vec3& translation);

  [[nodiscard]] bool is_in_front() const { return image.z() > 0; }
  /// The derivative of `image` by the point's position.
  [[nodiscard]] Mat3 by_position() const;
  /// Of the difference from `there`: the inverse of its covariance.
  [[nodiscard]] Mat3 information(const Sighting& there) const;
  /// Mahalanobis's.
  [[nodiscard]] double squared_miss(const Sighting& there) const;

  Vec3 turned_m;
  Vec3 image;
  /// The derivative of `image` by the sighting's own.
  Mat3 by_image;
  Mat3 covariance;
};

/// Two sightings of one point, in the known one's terms. It is linearised where both together place the
/// point: at the seen one alone, errors of depth would pass for relief, and bias the pose.
struct Residual {
  Vec3 miss = Vec3::Zero();
  /// Zero for a point behind a camera.
  Mat3 information = Mat3::Zero();
  /// The derivative of the transferred sighting by a turn and a shift of the pose.
  Eigen::Matrix<double, 3, 6> by_pose = Eigen::Matrix<double, 3, 6>::Zero();

  [[nodiscard]] double squared_miss() const { return miss.dot(information * miss); }
};

[[nodiscard]] Residual residual_of(const Sighting& known, const Sighting& seen, const Mat3& R_known_seen,
                                   const Vec3& translation);

/// Places in the two lists of sightings.
struct Tie {
  int known = 0;
  int seen = 0;
};

struct SightingLists {
  std::vector<Sighting> known;
  std::vector<Sighting> seen;
};

}  // namespace reckon::surface
