#pragma once

#include "common/frame.hpp"
#include "estimator/geometry/lens.hpp"
#include "estimator/vision/sampling.hpp"

namespace reckon::vision {

/// A lens at the size at which its images are tracked. A "spot" is a position in such an image, a "pixel" one
/// in the calibration's, and a "point" is (x/z, y/z).
class TrackedCamera {
 public:
  TrackedCamera(const CameraModel& model, int max_pixels);

  /// Whether the frame is of this camera's size, can be read, and is not too small to track.
  [[nodiscard]] bool takes(const Frame& frame) const;
  [[nodiscard]] int factor() const { return factor_; }
  [[nodiscard]] cv::Size size() const { return size_; }
  [[nodiscard]] double focal_px() const { return lens_.focal_px() / factor_; }

  [[nodiscard]] Vec2 to_pixel(cv::Point2f spot) const;
  [[nodiscard]] std::optional<Vec2> to_point(cv::Point2f spot) const {
    return lens_.to_point(to_pixel(spot));
  }
  /// Nothing outside the image.
  [[nodiscard]] std::optional<cv::Point2f> project(const Vec3& direction) const;
  /// Whether an anchor about the spot lies inside the image, and inside the part of it that has rays.
  [[nodiscard]] bool has_room(cv::Point2f spot, int anchor_level) const;

  /// Where this camera sees what `other` sees at `point`, and how steps in that image map to steps in this.
  /// The translation is over the point's depth in `other`.
  [[nodiscard]] std::optional<Placement> transfer(const TrackedCamera& other, const Vec2& point,
                                                  const Mat3& R_this_other, const Vec3& translation) const;

 private:
  Lens lens_;
  int factor_ = 1;
  cv::Size size_;
  /// For each small square of the image, how many squares away the nearest one without rays is.
  cv::Mat1b clearance_;
};

}  // namespace reckon::vision
