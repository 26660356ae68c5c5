#pragma once

#include "estimator/seen_surface.hpp"
#include "estimator/surface/surface_maker.hpp"

namespace reckon {

struct StereoPair {
  Frame first;
  Frame second;
};

/// A stereo pair on its way to the mapper.
struct View {
  SeenSurface seen;
  /// The surface has yet to be made of these. Null if it has been.
  std::unique_ptr<StereoPair> pair;

  [[nodiscard]] TimeNs stamp_ns() const { return seen.surface.time_ns; }
  [[nodiscard]] SeenSurface develop(SurfaceMaker& maker) &&;
};

/// Follows the tracker of a stereo pair. Where optical flow fails it bridges the frames by descriptors, and
/// it chooses the pairs that the mapper gets.
class Viewer {
 public:
  /// The rig must have a stereo pair.
  Viewer(const Rig& rig, const Settings& settings);

  /// Sets the frame's `bridge` and `is_view`, and returns its view if it is one.
  std::optional<View> review(TrackedFrame& tracked, const Frame& first, const Frame& second);
  [[nodiscard]] SurfaceMaker& maker() { return maker_; }

 private:
  /// From the last pair to this one, whose surface it returns.
  LocalSurface bridge(TrackedFrame& tracked, const Frame& first, const Frame& second);
  [[nodiscard]] bool is_view_due(const TrackedFrame& tracked) const;

  SurfaceMaker maker_;
  bool has_odometry_;
  bool has_views_;

  /// The last pair that showed anything, with its features' ids, and its surface if that was made.
  StereoPair last_;
  std::vector<std::uint64_t> last_ids_;
  std::optional<LocalSurface> last_surface_;
  TimeNs last_ns_ = kNever;
  TimeNs frame_ns_ = kNever;
  std::uint64_t number_ = 0;
  TimeNs failed_ns_ = kNever;

  std::vector<std::uint64_t> view_ids_;
  TimeNs view_ns_ = kNever;
  std::uint64_t flow_run_ = 0;
};

}  // namespace reckon
