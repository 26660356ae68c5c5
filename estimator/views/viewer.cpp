#include "estimator/views/viewer.hpp"

#include <algorithm>

#include "estimator/surface/registration.hpp"

namespace reckon {
namespace {

/// Optical flow has failed if it carries fewer features than this, or a smaller share of them.
constexpr std::size_t kLeastCarried = 20;
constexpr double kLeastCarriedShare = 0.3;
/// Frames this far apart are a survey camera's: each may show ground that no other does.
constexpr double kSparseS = 0.28;
/// After a bridge that failed, video gets this long to clear before the next try.
constexpr double kRetryS = 0.5;
/// In video, a view is due once this share of the last one's features is left, within these times.
constexpr double kViewKeptShare = 0.6;
constexpr double kLeastViewIntervalS = 0.95;
constexpr double kMostViewIntervalS = 5;

std::size_t count_carried(const std::vector<std::uint64_t>& ids, const TrackedFrame& tracked) {
  return std::ranges::count_if(
      tracked.features, [&ids](const Feature& now) { return std::ranges::binary_search(ids, now.id); });
}

void note_ids(const TrackedFrame& tracked, std::vector<std::uint64_t>& ids) {
  ids.resize(tracked.features.size());
  std::ranges::transform(tracked.features, ids.begin(), &Feature::id);
}

/// Without the rest of a buffer that was sized for the worst case.
void copy_pixels(const Frame& from, Frame& to) {
  to = {from.time_ns, from.sensor, from.number, from.width,
        from.height,  from.format, from.size,   std::move(to.buffer)};
  const auto size = static_cast<std::ptrdiff_t>(std::min(from.size, from.buffer.size()));
  to.buffer.assign(from.buffer.begin(), from.buffer.begin() + size);
}

}  // namespace

SeenSurface View::develop(SurfaceMaker& maker) && {
  if (pair) seen.surface = maker.make(pair->first, pair->second);
  return std::move(seen);
}

Viewer::Viewer(const Rig& rig, const Settings& settings)
    : maker_(rig, settings), has_odometry_(settings.visual_odometry), has_views_(settings.map_patches) {}

std::optional<View> Viewer::review(TrackedFrame& tracked, const Frame& first, const Frame& second) {
  const TimeNs now_ns = tracked.time_ns;
  // Frames that a busy computer dropped do not count, or the work on one sparse frame would make the next so.
  const std::uint64_t taken = first.number > number_ ? first.number - number_ : 1;
  const bool is_sparse = to_seconds(now_ns - frame_ns_) >= kSparseS * static_cast<double>(taken);
  frame_ns_ = now_ns;
  number_ = first.number;
  if (has_odometry_ && !is_sparse && tracked.features.empty()) return std::nullopt;

  const std::size_t carried = count_carried(last_ids_, tracked);
  const bool flow_failed =
      carried < std::min(kLeastCarried, last_ids_.size() / 2) + 1 ||
      static_cast<double>(carried) < kLeastCarriedShare * static_cast<double>(last_ids_.size());
  flow_run_ += flow_failed ? 1 : 0;
  std::optional<LocalSurface> surface;
  // Over a long step, flow may carry many features to the wrong places.
  if (has_odometry_ && last_ns_ != kNever &&
      (is_sparse || (flow_failed && to_seconds(now_ns - failed_ns_) >= kRetryS))) {
    surface = bridge(tracked, first, second);
  }

  std::optional<View> view;
  if (has_views_ && (is_sparse || is_view_due(tracked))) {
    tracked.is_view = true;
    view_ns_ = now_ns;
    note_ids(tracked, view_ids_);
    view = View{{surface.value_or(LocalSurface{now_ns}), flow_run_, tracked.bridge ? last_ns_ : kNever}};
    if (!surface) {
      view->pair = std::make_unique<StereoPair>();
      copy_pixels(first, view->pair->first);
      copy_pixels(second, view->pair->second);
    }
  }
  last_ns_ = now_ns;
  note_ids(tracked, last_ids_);
  last_surface_ = std::move(surface);
  if (has_odometry_ && !last_surface_) {
    copy_pixels(first, last_.first);
    copy_pixels(second, last_.second);
  }
  return view;
}

LocalSurface Viewer::bridge(TrackedFrame& tracked, const Frame& first, const Frame& second) {
  if (!last_surface_) last_surface_ = maker_.make(last_.first, last_.second);
  LocalSurface surface = maker_.make(first, second);
  if (const auto found = register_surfaces(*last_surface_, surface)) {
    tracked.bridge = {last_ns_, found->pose};
  } else {
    failed_ns_ = tracked.time_ns;
  }
  return surface;
}

bool Viewer::is_view_due(const TrackedFrame& tracked) const {
  const double since_s = to_seconds(tracked.time_ns - view_ns_);
  return since_s >= kMostViewIntervalS ||
         (since_s >= kLeastViewIntervalS && static_cast<double>(count_carried(view_ids_, tracked)) <=
                                                kViewKeptShare * static_cast<double>(view_ids_.size()));
}

}  // namespace reckon
