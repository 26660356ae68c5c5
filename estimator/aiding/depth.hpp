#pragma once

#include "estimator/aiding/aid_context.hpp"

namespace reckon {

class DepthAid {
 public:
  DepthAid(const Sensor& sensor, const Vec3& tracked_point)
      : lever_arm_(sensor.T_body_sensor.translation - tracked_point), sigma_m_(sensor.sigma.z()) {}

  FusionReport fuse(const DepthSample& sample, const AidContext& context);

 private:
  Vec3 lever_arm_;
  double sigma_m_;
  Gate gate_;
};

}  // namespace reckon
