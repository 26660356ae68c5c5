#pragma once

#include <array>

#include "estimator/filter/filter.hpp"
#include "estimator/filter/window_link.hpp"

// Between the filter's keyframes, which are in the world, and the window's, which are relative to the oldest
// and in units of 1 + the parameter at `scale_index` metres.

namespace reckon {

/// Sets the poses, scale and covariance of all keyframes but `left_out`.
void describe_keyframes(const Filter& filter, int scale_index, std::optional<std::uint64_t> left_out,
                        WindowPrior& prior);

/// The direction in which a factor is taken to be blind to the scale. If it is not the one that the filter
/// doubts, the difference passes for a measurement of the scale.
enum class ScaleDirection : std::uint8_t {
  /// For motion that is measured in metres: the filter regresses that on the window's motion. The first
  /// estimates are kept, so that their noise enters once and not with every factor.
  first_places,
  /// For motion that shows no scale, where that regression would find one in the noise.
  estimate,
};

/// A window's factor as a measurement of the filter's state. It is linearised at the filter's own estimate,
/// and so is exactly blind to a turn or shift of the whole world.
class FactorRows : public LinearRows {
 public:
  FactorRows(const WindowFactor& factor, const Filter& filter, int scale_index, ScaleDirection direction);

  /// Whether the filter holds all the factor's frames.
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  [[nodiscard]] int count() const override { return factor_.rows; }
  [[nodiscard]] double fill(int row, Eigen::Ref<Eigen::VectorXd> jacobian) const override;
  /// Gives the frames that had no first place the one from this factor.
  void keep_first_places(Filter& filter) const;

 private:
  static constexpr int kMaxFrames = window_capacity(100);

  struct Link {
    std::uint64_t id;
    int index;
    Vec3 turn_error;
    Vec3 shift_error;
    /// From the oldest frame, in the world.
    Vec3 offset_m;
    Vec3 first_place;
    Vec3 shift_per_scale;
  };

  const WindowFactor& factor_;
  int scale_index_;
  double scale_;
  Mat3 R_world_oldest_;
  std::array<Link, kMaxFrames> links_;
  bool is_complete_ = false;
};

}  // namespace reckon
