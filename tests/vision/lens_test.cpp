#include "estimator/geometry/lens.hpp"

#include <doctest/doctest.h>

#include <opencv2/calib3d.hpp>

namespace reckon::test {
namespace {

CameraModel wide_lens(bool equidistant) {
  CameraModel model{
      752, 480, "pinhole", {458, 455, 367, 248}, "radial-tangential", {-0.28, 0.07, 0.002, -0.001, 0.004}};
  if (equidistant) {
    model.distortion_model = "equidistant";
    model.distortion = {-0.02, 0.03, -0.01, 0.002};
  }
  return model;
}

TEST_CASE("a lens undoes its own distortion and knows its derivative") {
  for (const bool equidistant : {false, true}) {
    const Lens lens(wide_lens(equidistant));
    for (const Vec2& pixel : {Vec2(367, 248), Vec2(0, 0), Vec2(751, 479), Vec2(700, 30), Vec2(368, 400)}) {
      const Vec2 point = lens.to_point(pixel).value();
      CHECK((lens.to_pixel(point) - pixel).norm() < 1e-6);
      for (int axis = 0; axis < 2; ++axis) {
        const Vec2 step = 1e-6 * Vec2::Unit(axis);
        const Vec2 slope = (lens.to_pixel(point + step) - lens.to_pixel(point - step)) / 2e-6;
        CHECK((lens.jacobian(point).col(axis) - slope).norm() < 1e-4);
      }
    }
  }
}

TEST_CASE("a lens projects as OpenCV does") {
  const std::vector<cv::Point3d> points = {{0, 0, 1}, {0.7, -0.4, 1}, {-1.2, 0.5, 2}, {0.01, 0.9, 3}};
  const cv::Matx33d K(458, 0, 367, 0, 455, 248, 0, 0, 1);
  const cv::Vec3d none;
  for (const bool equidistant : {false, true}) {
    const CameraModel model = wide_lens(equidistant);
    std::vector<cv::Point2d> pixels;
    if (equidistant) {
      cv::fisheye::projectPoints(points, pixels, none, none, K, model.distortion);
    } else {
      cv::projectPoints(points, none, none, K, model.distortion, pixels);
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vec2 pixel = Lens(model).project({points[i].x, points[i].y, points[i].z}).value();
      CHECK((pixel - Vec2(pixels[i].x, pixels[i].y)).norm() < 1e-9);
    }
  }
}

TEST_CASE("a lens does not see what is behind it or what its distortion folds back") {
  CameraModel model = wide_lens(false);
  model.distortion = {-0.2, 0, 0, 0};
  const Lens lens(model);
  CHECK_FALSE(lens.project({0, 0, -1}));
  CHECK(lens.to_pixel({2, 0}).x() < 751);
  CHECK_FALSE(lens.project({2, 0, 1}));
  CHECK_FALSE(lens.to_point({0, 0}));
}

}  // namespace
}  // namespace reckon::test
