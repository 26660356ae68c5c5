#pragma once

#include <array>
#include <span>
#include <utility>

#include "common/measurement.hpp"

namespace reckon {

/// Holds stamps that leap ahead of all the others. Taking a wrong one would put the horizon beyond every
/// true measurement; refusing a right one would stop the estimator after a pause. What follows tells which.
class LeapGuard {
 public:
  /// Returns true when the leap is confirmed, by a second sensor or by a run of stamps with none of the old
  /// time between them.
  bool hold(const Measurement& measurement) {
    held_.at(size_++) = measurement;
    // The cameras of a pair share their stamps, so one is no witness for the other.
    const bool are_frames = measurement.type() == SensorType::camera && held_[0].type() == SensorType::camera;
    return size_ == held_.size() || (measurement.sensor != held_[0].sensor && !are_frames);
  }

  /// Gives up what it holds, which stays readable until the next hold().
  std::span<const Measurement> release() { return std::span(held_).first(std::exchange(size_, 0)); }

 private:
  std::array<Measurement, 4> held_;
  std::size_t size_ = 0;
};

}  // namespace reckon
