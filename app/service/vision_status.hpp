#pragma once

#include <cstdint>

#include "common/time.hpp"

namespace reckon {

enum class VisionState : std::uint8_t { off, waiting, searching, tracking, stalled };

/// A running mean over about twenty frames.
struct FrameTime {
  double mean_ms = 0;

  /// `count` includes this frame.
  void add(TimeNs duration_ns, std::uint64_t count) {
    mean_ms += (1e3 * to_seconds(duration_ns) - mean_ms) / static_cast<double>(count < 20 ? count : 20);
  }
};

// health.fbs explains each figure.
struct TrackerFigures {
  std::uint64_t frames = 0;
  std::uint64_t pairs = 0;
  std::uint32_t features = 0;
  FrameTime time;
};

struct AdjusterFigures {
  std::uint64_t frames = 0;
  /// Those without a second camera's frame.
  std::uint64_t lone_frames = 0;
  std::uint64_t located = 0;
  std::uint64_t keyframes = 0;
  std::uint64_t losses = 0;
  std::uint32_t inliers = 0;
  double noise_px = 0;
  FrameTime time;
  /// On the host's clock.
  TimeNs last_located_ns = kNever;
  TimeNs last_frame_ns = kNever;
};

struct VisionStatus {
  VisionState state = VisionState::off;
  TrackerFigures tracker;
  AdjusterFigures adjuster;
  std::uint64_t frames_dropped = 0;
  std::uint64_t frames_unreadable = 0;
};

}  // namespace reckon
