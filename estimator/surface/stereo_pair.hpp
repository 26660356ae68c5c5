#pragma once

#include "estimator/vision/tracked_camera.hpp"

namespace reckon::surface {

/// A spot of the first image that has been found in the second.
struct StereoMatch {
  /// Its place among the first image's keypoints.
  int keypoint = 0;
  cv::Point2f spot;
  /// (x/z, y/z) in the first camera.
  Vec2 point = Vec2::Zero();
  double inverse_depth = 0;
  /// How far the second image has it beside the calibration's epipolar line.
  double offset_px = 0;

  [[nodiscard]] Vec3 position_m() const { return Vec3(point.x(), point.y(), 1) / inverse_depth; }
};

/// Where the second image of a pair shows the points of the first one's ray.
class EpipolarLine {
 public:
  EpipolarLine(const Vec2& first_point, const Mat3& R_second_first, const Vec3& translation, double focal_px);

  [[nodiscard]] double offset_px(const Vec2& second_point) const {
    return across_.dot(second_point - at_infinity_) * focal_px_;
  }
  /// Triangulates: of the ray's point that is seen nearest to `second_point`.
  [[nodiscard]] double inverse_depth(const Vec2& second_point) const;
  /// The second camera's direction to the ray's point, moved beside the line.
  [[nodiscard]] Vec3 direction(double inverse_depth, double offset_px) const;

 private:
  Vec3 ray_;
  Vec3 translation_;
  double focal_px_;
  Vec2 at_infinity_;
  Vec2 across_;
};

/// The two cameras, at the size at which their images are searched.
struct StereoPair {
  StereoPair(const Sensor& first_sensor, const Sensor& second_sensor, int max_pixels);

  [[nodiscard]] EpipolarLine line_of(const Vec2& first_point) const {
    return {first_point, R_second_first, translation, second.focal_px()};
  }
  [[nodiscard]] double disparity_px(double inverse_depth) const {
    return inverse_depth * translation.norm() * second.focal_px();
  }

  vision::TrackedCamera first;
  vision::TrackedCamera second;
  Mat3 R_second_first;
  /// The first camera's place in the second one's frame.
  Vec3 translation;
};

}  // namespace reckon::surface
