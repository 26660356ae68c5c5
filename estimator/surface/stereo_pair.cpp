#include "estimator/surface/stereo_pair.hpp"

namespace reckon::surface {

EpipolarLine::EpipolarLine(const Vec2& first_point, const Mat3& R_second_first, const Vec3& translation,
                           double focal_px)
    : ray_(R_second_first * Vec3(first_point.x(), first_point.y(), 1)),
      translation_(translation),
      focal_px_(focal_px),
      at_infinity_(ray_.head<2>() / ray_.z()) {
  const Vec2 along = (translation.head<2>() - at_infinity_ * translation.z()).normalized();
  across_ = {-along.y(), along.x()};
}

double EpipolarLine::inverse_depth(const Vec2& second_point) const {
  const Vec2 foot = second_point - across_ * across_.dot(second_point - at_infinity_);
  const Vec2 parallax = translation_.head<2>() - foot * translation_.z();
  return parallax.dot(foot - at_infinity_) * ray_.z() / parallax.squaredNorm();
}

Vec3 EpipolarLine::direction(double inverse_depth, double offset_px) const {
  Vec3 direction = ray_ + inverse_depth * translation_;
  direction.head<2>() += across_ * (direction.z() * offset_px / focal_px_);
  return direction;
}

StereoPair::StereoPair(const Sensor& first_sensor, const Sensor& second_sensor, int max_pixels)
    : first(first_sensor.camera, max_pixels), second(second_sensor.camera, max_pixels) {
  const Pose T_second_first = second_sensor.T_body_sensor.inverse() * first_sensor.T_body_sensor;
  R_second_first = T_second_first.rotation.toRotationMatrix();
  translation = T_second_first.translation;
}

}  // namespace reckon::surface
