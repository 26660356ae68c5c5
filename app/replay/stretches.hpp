#pragma once

#include <span>

#include "estimator/filter/window_link.hpp"
#include "estimator/mapping/mapper.hpp"

namespace reckon {

/// Frames that the cameras have tied together without a break, by their stamps.
struct FrameStretch {
  TimeNs first_ns = 0;
  TimeNs last_ns = 0;
  /// Those of them that have a pose.
  std::uint64_t frames = 1;
  bool has_view = false;
};

/// After each frame that reached the window.
void extend_stretches(std::vector<FrameStretch>& stretches, TimeNs stamp_ns, const WindowUpdate& update);

/// Stretches that are known to lie in one frame.
struct MapPiece {
  std::vector<FrameStretch> stretches;
  std::uint64_t frames = 0;

  /// Of an exposure.
  [[nodiscard]] bool holds(TimeNs time_ns) const;
};

/// The stretches, which are in time order, as patches seen again have joined them. The largest piece is
/// first.
[[nodiscard]] std::vector<MapPiece> pieces_of(std::span<const FrameStretch> stretches,
                                              std::span<const Atlas::Tie> ties);

}  // namespace reckon
