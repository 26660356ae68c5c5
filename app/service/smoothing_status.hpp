#pragma once

#include "estimator/smoother/lagged_pose.hpp"

namespace reckon {

/// health.fbs explains these.
enum class SmoothingState : std::uint8_t { off, smoothing, behind, failed };

struct SmoothingStatus {
  SmoothingState state = SmoothingState::off;
  std::uint64_t poses = 0;
  std::uint64_t poses_dropped = 0;
  std::uint64_t overflows = 0;
};

struct NumberedLaggedPose {
  std::uint64_t sequence = 0;
  LaggedPose pose;
};

}  // namespace reckon
