#include "estimator/aiding/open_submap.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// A landmark that has not been seen for this long is out of sight.
constexpr double kInSightS = 2;
constexpr int kMaxTentative = 6;
constexpr double kReviewIntervalS = 0.25;
/// The window has yet to say all that it will of the newest views, so they stay for the next submap.
constexpr int kViewsThatGoOn = 3;

bool is_in_sight(const HeldLandmark& landmark, TimeNs time_ns) {
  return to_seconds(time_ns - landmark.seen_ns) < kInSightS;
}

}  // namespace

OpenSubmap::OpenSubmap(const Settings& settings, Filter& filter, bool is_reported)
    : size_(std::min(settings.submap_landmarks, std::max(settings.max_landmarks - 2, 1))),
      max_sigma_m_(settings.submap_sigma_m),
      is_reported_(is_reported),
      extras_index_(filter.covariance().size()),
      landmarks_(settings.max_landmarks) {
  for (int k = 0; is_reported && k < parameter_count(shared_parameters()); ++k) filter.add_parameter(0);
}

bool OpenSubmap::has_room(TimeNs time_ns) const {
  const auto followed = std::ranges::count_if(
      landmarks(), [&](const HeldLandmark& held) { return is_in_sight(held, time_ns); });
  return count_ < landmarks_.size() && followed < std::max(2 * size_ / 3, 2) &&
         std::ranges::count_if(landmarks(), &HeldLandmark::is_tentative) < kMaxTentative;
}

void OpenSubmap::remove(std::size_t place, Filter& filter) {
  filter.remove(landmarks_[place].key);
  std::shift_left(landmarks().begin() + static_cast<std::ptrdiff_t>(place), landmarks().end(), 1);
  --count_;
}

void OpenSubmap::add_view(TimeNs stamp_ns, const KeyframeSource& source, Filter& filter) {
  if (!is_open() || view_count_ == kMaxViews) return;
  if (const auto key = filter.add_view(source)) views_[view_count_++] = {*key, stamp_ns, source.time_ns};
}

void OpenSubmap::review(TimeNs time_ns, Filter& filter) {
  if (!is_open()) open(time_ns, filter);
  const bool is_full = view_count_ == kMaxViews;
  if (is_closed_ || (!is_full && to_seconds(time_ns - reviewed_ns_) < kReviewIntervalS)) return;
  reviewed_ns_ = time_ns;
  const auto confirmed = std::ranges::count(landmarks(), false, &HeldLandmark::is_tentative);
  is_closed_ = confirmed > size_ || position_variance(filter) > square(max_sigma_m_);
  // A vehicle that has nothing to navigate by must not fill the map with empty submaps.
  constexpr double kLeastDurationS = 2;
  is_closed_ = is_closed_ &&
               to_seconds(time_ns - start_ns_) >= (confirmed > 0 ? kLeastDurationS : 10 * kLeastDurationS);
  is_closed_ = is_closed_ || is_full;
  for (HeldLandmark& landmark : landmarks()) landmark.goes_on = is_in_sight(landmark, time_ns);
}

void OpenSubmap::reopen(TimeNs time_ns, Filter& filter) {
  if (!is_closed_) return;
  for (std::size_t place = count_; place-- > 0;) {
    if (landmarks_[place].is_tentative) continue;
    landmarks_[place].sightings = 0;
    if (!landmarks_[place].goes_on) remove(place, filter);
  }
  const int leaving = std::max(view_count_ - kViewsThatGoOn, 0);
  for (int k = 0; k < leaving; ++k) filter.remove(views_[k].key);
  std::shift_left(views_.begin(), views_.end(), leaving);
  view_count_ -= leaving;
  is_closed_ = false;
  ++number_;
  open(time_ns, filter);
}

void OpenSubmap::open(TimeNs time_ns, Filter& filter) {
  if (start_id_) filter.remove(*start_id_);
  start_id_ = filter.add_start();
  start_ns_ = time_ns;
  if (is_reported_) filter.copy_extras(extras_index_);
}

double OpenSubmap::position_variance(const Filter& filter) const {
  const MapState& start = filter.item(start_id_.value_or(0));
  Observation travel;
  travel.nav_jacobian.middleCols<3>(kPosition).setIdentity();
  const Mat3 per_turn = skew(filter.nav().p_world - start.T_world_item.translation);
  for (int axis = 0; axis < 3; ++axis) {
    travel.depends_on(start.index + axis, per_turn.col(axis));
    travel.depends_on(start.position_index() + axis, -Vec3::Unit(axis));
  }
  return filter.covariance().project(travel).diagonal().maxCoeff();
}

void OpenSubmap::describe(const Filter& filter, Submap& submap) const {
  const MapState& start = filter.item(start_id_.value_or(0));
  submap.number = number_;
  submap.is_closed = is_closed_;
  submap.start_ns = start_ns_;
  submap.vehicle = filter.nav();
  submap.parameters = filter.parameters().head(shared_parameters());
  submap.T_world_start = start.T_world_item;
  submap.start_extras = filter.parameters().tail(parameter_count(shared_parameters()));
  submap.landmark_count = 0;
  for (const HeldLandmark& held : landmarks()) {
    if (held.is_tentative) continue;
    submap.landmarks[submap.landmark_count++] = {
        held.key, held.id, held.sightings, filter.item(held.key).T_world_item.translation, held.goes_on};
  }
  submap.view_count = view_count_;
  for (int k = 0; k < view_count_; ++k) {
    submap.views[k] = views_[k];
    submap.views[k].T_world_camera = filter.item(views_[k].key).T_world_item;
    submap.views[k].goes_on = k + kViewsThatGoOn >= view_count_;
  }
  // Each stretch of errors, with its place in the filter and in the submap.
  const auto for_each_stretch = [&](const auto& visit) {
    visit(0, 0, extras_index_);
    visit(start.index, extras_index_, 6);
    visit(extras_index_, extras_index_ + 6, extras_index_ - 6);
    for (int k = 0; k < submap.landmark_count; ++k) {
      visit(filter.item(submap.landmarks[k].key).index, 2 * extras_index_ + 3 * k, 3);
    }
    for (int k = 0; k < view_count_; ++k)
      visit(filter.item(views_[k].key).index, 2 * extras_index_ + 3 * submap.landmark_count + 6 * k, 6);
  };
  for_each_stretch([&](int from_row, int to_row, int rows) {
    for_each_stretch([&](int from_column, int to_column, int columns) {
      submap.covariance.block(to_row, to_column, rows, columns) =
          filter.covariance().matrix().block(from_row, from_column, rows, columns);
    });
  });
}

}  // namespace reckon
