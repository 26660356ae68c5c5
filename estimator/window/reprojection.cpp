#include "estimator/window/reprojection.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Beyond about 84° off the axis.
bool is_behind(const Vec3& ray) {
  return !(ray.z() > 0 && 100 * square(ray.z()) > ray.head<2>().squaredNorm());
}

}  // namespace

Cameras::Cameras(const WindowProblem& problem)
    : first_frame_(problem.first_frame),
      T_first_second_(problem.T_second_first.inverse()),
      views_(2 * problem.poses.size()) {
  for (int frame = first_frame_; frame <= problem.newest_frame(); ++frame)
    set_pose(frame, problem.pose(frame));
}

void Cameras::set_pose(int frame, const Pose& T_oldest_camera) {
  const Pose T_oldest_second = T_oldest_camera * T_first_second_;
  const int at = 2 * (frame - first_frame_);
  views_[at] = {T_oldest_camera.rotation.conjugate().toRotationMatrix(), T_oldest_camera.translation};
  views_[at + 1] = {T_oldest_second.rotation.conjugate().toRotationMatrix(), T_oldest_second.translation};
}

Vec2 Cameras::error_px(const ScenePoint& point, const Sighting& sighting) const {
  const View& view = view_of(sighting);
  const Vec3 ray = view.R_camera_oldest * point.ray_from(view.position);
  if (is_behind(ray)) return {kBehindPx, 0};
  return sighting.to_pixels * (ray.head<2>() / ray.z() - sighting.point);
}

Reprojection Cameras::linearise(const ScenePoint& point, const Sighting& sighting) const {
  const View& view = view_of(sighting);
  const Vec3 ray = view.R_camera_oldest * point.ray_from(view.position);
  Reprojection out;
  if (is_behind(ray)) return {{kBehindPx, 0}, out.per_pose.setZero(), out.per_point.setZero()};
  const Vec2 predicted = ray.head<2>() / ray.z();
  const Eigen::Matrix<double, 2, 3> per_ray =
      sighting.to_pixels / ray.z() *
      (view.R_camera_oldest.topRows<2>() - predicted * view.R_camera_oldest.row(2));
  // The frame turns about its first camera, which swings the second.
  const Vec3 from_first =
      point.ray_from(views_[2 * static_cast<std::size_t>(sighting.frame - first_frame_)].position);
  out.error_px = sighting.to_pixels * (predicted - sighting.point);
  out.per_pose.leftCols<3>() = per_ray * skew(from_first);
  out.per_pose.rightCols<3>() = -point.inverse_depth() * per_ray;
  out.per_point.leftCols<2>() = per_ray * point.R_oldest_host.leftCols<2>();
  out.per_point.col(2) = per_ray * (point.host_position - view.position);
  return out;
}

double huber_loss(double squared) {
  constexpr double kBend = WindowProblem::kHuberSigmas;
  return squared <= square(kBend) ? squared : 2 * kBend * std::sqrt(squared) - square(kBend);
}

double huber_weight(double squared) {
  constexpr double kBend = WindowProblem::kHuberSigmas;
  return squared <= square(kBend) ? 1 : kBend / std::sqrt(squared);
}

PointFit fit_point(ScenePoint& point, const Cameras& cameras, double sigma_px) {
  constexpr int kMaxSteps = 4;
  PointFit fit;
  for (int step = 0; step < kMaxSteps; ++step) {
    Mat3 H = 1e-9 * Mat3::Identity();
    Vec3 gradient = Vec3::Zero();
    fit = {};
    for (const Sighting& sighting : point.sightings) {
      const Reprojection r = cameras.linearise(point, sighting);
      H += r.per_point.transpose() * r.per_point;
      gradient += r.per_point.transpose() * r.error_px;
      const double error_px = r.error_px.norm();
      fit.worst_px = std::max(fit.worst_px, error_px);
      fit.squared_sum_px += square(error_px);
      if (sighting.frame == point.sightings.back().frame) fit.newest_px = std::max(fit.newest_px, error_px);
    }
    const Vec2 shared = H.block<2, 1>(0, 2);
    const double own = H(2, 2) - shared.dot(H.topLeftCorner<2, 2>().inverse() * shared);
    fit.inverse_depth_sigma = sigma_px / std::sqrt(std::max(own, 1e-12));

    const double guess_weight = square(sigma_px / point.guess_sigma);
    H(2, 2) += guess_weight;
    gradient.z() += guess_weight * (point.inverse_depth() - point.guess);
    const Vec3 change = -H.inverse() * gradient;
    if (!change.allFinite()) break;
    point.coordinates += change;
    // The errors above are then those of the point as it is.
    if (-change.dot(gradient) < square(0.5 * sigma_px)) break;
  }
  return fit;
}

}  // namespace reckon
