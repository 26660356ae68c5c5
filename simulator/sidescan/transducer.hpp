#pragma once

#include "common/ping.hpp"
#include "simulator/sidescan/swath.hpp"

namespace reckon {

/// One side of a side-scan at a time: from the ground in its fan to the samples of a ping.
class Transducer {
 public:
  explicit Transducer(const SidescanPlan& plan);

  /// Adds `weight` times a swath's echoes. `sensor_z` is that axis along the fan's outward and downward.
  void hear(const Swath& swath, const Vec2& sensor_z, double weight);
  /// What it has heard since the last call, with the water's own sounds and with speckle.
  [[nodiscard]] EchoLine take_line(double depth_m, double noise, Dice dice);

 private:
  /// Between two ranges that are counted in samples.
  void spread(float energy, float from, float to);

  SidescanPlan plan_;
  /// Out and back, by the sine of the angle below the sensor's x-y plane.
  std::vector<float> beam_;
  /// By sample: what the receiver's rising gain leaves of spreading and absorption.
  std::vector<float> loss_;
  /// Quantiles of speckle's intensity.
  std::vector<float> speckle_;
  std::vector<float> intensity_;
};

}  // namespace reckon
