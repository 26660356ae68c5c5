#pragma once

#include <map>
#include <random>

#include "estimator/geometry/lens.hpp"
#include "estimator/vision/tracker.hpp"

namespace reckon::test {

/// A camera at the body's origin, with a little barrel distortion.
Sensor test_camera(int width = 320, int height = 240);

/// What lies between the ground and the image. Positions are shares of the image's width.
struct Look {
  double contrast = 40;
  double noise = 1;
  /// How much darker the corners are than the lamp's spot, from 0 to 1.
  double vignette = 0;
  Vec2 lamp = {0.5, 0.4};
  int snowflakes = 0;
  /// The middle of a textured disc, which is kFishRadius in size.
  std::optional<Vec2> fish;
  PixelFormat format = PixelFormat::grey8;
};
inline constexpr double kFishRadius = 0.14;

/// Tracks a flight over the textured plane z = 2, and measures the tracks against the truth.
class Flight {
 public:
  explicit Flight(std::vector<Sensor> cameras = {test_camera()}, const Settings& settings = {});

  const TrackedFrame& step(const Pose& T_world_body, const std::optional<Quat>& R_before_now = std::nullopt);
  /// In the last frame: how far each feature is from the spot of ground at which it was first seen.
  [[nodiscard]] std::vector<double> errors_px(std::size_t camera = 0) const;
  /// How many of the first frame's features are in the last.
  [[nodiscard]] int survivors() const;

  Look look;
  Rig rig;
  Tracker tracker;

 private:
  Frame render(std::size_t camera);
  [[nodiscard]] Vec3 ground_at(std::size_t camera, const Vec2& point) const;

  std::vector<Lens> lenses_;
  std::vector<std::vector<std::optional<Vec2>>> rays_;
  std::mt19937 random_{1};
  Pose T_world_body_;
  TrackedFrame last_;
  std::map<std::uint64_t, Vec3> ground_;
  std::size_t first_count_ = 0;
};

/// The value that this share of the values does not exceed.
double quantile(std::vector<double> values, double share);

}  // namespace reckon::test
