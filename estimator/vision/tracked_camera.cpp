#include "estimator/vision/tracked_camera.hpp"

#include <opencv2/imgproc.hpp>

#include "estimator/vision/anchor.hpp"
#include "estimator/vision/frame_pixels.hpp"

namespace reckon::vision {
namespace {

constexpr int kAnchorReach = Anchor::kSide / 2;

}  // namespace

TrackedCamera::TrackedCamera(const CameraModel& model, int max_pixels) : lens_(model) {
  const int largest_factor = std::min({model.width, model.height, 256});
  const auto shrunk = [&] { return cv::Size(model.width / factor_, model.height / factor_); };
  while (shrunk().area() > max_pixels && factor_ < largest_factor) ++factor_;
  size_ = shrunk();
  cv::Mat1b has_rays(size_.height / kAnchorReach + 1, size_.width / kAnchorReach + 1);
  for (int y = 0; y < has_rays.rows; ++y) {
    for (int x = 0; x < has_rays.cols; ++x) {
      has_rays(y, x) = to_point(cv::Point2f(x + 0.5F, y + 0.5F) * kAnchorReach) ? 1 : 0;
    }
  }
  cv::distanceTransform(has_rays, clearance_, cv::DIST_L1, 3, CV_8U);
}

bool TrackedCamera::takes(const Frame& frame) const {
  const bool holds_an_anchor = std::min(size_.width, size_.height) > Anchor::kSide;
  return holds_an_anchor && frame.width == lens_.width() && frame.height == lens_.height() &&
         has_raw_pixels(frame);
}

Vec2 TrackedCamera::to_pixel(cv::Point2f spot) const {
  return {(spot.x + 0.5) * factor_ - 0.5, (spot.y + 0.5) * factor_ - 0.5};
}

std::optional<cv::Point2f> TrackedCamera::project(const Vec3& direction) const {
  const auto pixel = lens_.project(direction);
  if (!pixel) return std::nullopt;
  return cv::Point2f((pixel->x() + 0.5) / factor_ - 0.5, (pixel->y() + 0.5) / factor_ - 0.5);
}

bool TrackedCamera::has_room(cv::Point2f spot, int anchor_level) const {
  const int reach = kAnchorReach << anchor_level;
  if (!(spot.x >= reach && spot.y >= reach && spot.x <= size_.width - 1 - reach &&
        spot.y <= size_.height - 1 - reach))
    return false;
  // Counted along both axes to the anchor's corner.
  return clearance_(static_cast<int>(spot.y) / kAnchorReach, static_cast<int>(spot.x) / kAnchorReach) >
         (2 << anchor_level) + 1;
}

std::optional<Placement> TrackedCamera::transfer(const TrackedCamera& other, const Vec2& point,
                                                 const Mat3& R_this_other, const Vec3& translation) const {
  const Vec3 direction = R_this_other * Vec3(point.x(), point.y(), 1) + translation;
  const auto spot = project(direction);
  if (!spot) return std::nullopt;
  const Vec2 seen = direction.head<2>() / direction.z();
  const Eigen::Matrix2d by_point =
      (R_this_other.topLeftCorner<2, 2>() - seen * R_this_other.bottomLeftCorner<1, 2>()) / direction.z();
  const Eigen::Matrix2d warp =
      lens_.jacobian(seen) * by_point * other.lens_.jacobian(point).inverse() * other.factor_ / factor_;
  return Placement{*spot, cv::Matx22f(warp(0, 0), warp(0, 1), warp(1, 0), warp(1, 1))};
}

}  // namespace reckon::vision
