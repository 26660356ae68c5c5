#pragma once

#include "estimator/filter/filter.hpp"
#include "estimator/filter/submap_link.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// What is known of a landmark in the filter, besides its place.
struct HeldLandmark {
  std::uint64_t key = 0;
  SensorId sensor = 0;
  double id = -1;
  TimeNs seen_ns = 0;
  /// Since the submap was opened.
  std::uint32_t sightings = 0;
  /// Sightings in a row that had its id and did not fit.
  int misfits = 0;
  /// It may be clutter, and is no part of the submap yet.
  bool is_tentative = true;
  bool goes_on = false;
};

/// The landmarks that the filter holds, and the vehicle as it was when it began to hold them.
///
/// Closing a submap takes nothing from the filter but the landmarks that are out of sight. Velocity, biases,
/// attitude and depth go on as they are, and the mapper divides each submap by what the one before had passed
/// on to it.
class OpenSubmap {
 public:
  /// The parameters that it adds to a filter that has `count` others.
  static constexpr int parameter_count(int count) { return Submap::kExtraCount + count; }

  static constexpr int kMaxViews = 8;

  /// Without `is_reported` it needs no parameters, and describe() must not be called.
  OpenSubmap(const Settings& settings, Filter& filter, bool is_reported);

  [[nodiscard]] std::span<HeldLandmark> landmarks() { return std::span(landmarks_).first(count_); }
  [[nodiscard]] std::span<const HeldLandmark> landmarks() const {
    return std::span(landmarks_).first(count_);
  }
  /// It follows only so many landmarks at once, or a dense field would close a submap with every scan.
  [[nodiscard]] bool has_room(TimeNs time_ns) const;
  void add(const HeldLandmark& landmark) { landmarks_[count_++] = landmark; }
  /// The later ones move up.
  void remove(std::size_t place, Filter& filter);

  /// Holds a camera's pose for the mapper, if a submap is open and has room.
  void add_view(TimeNs stamp_ns, const KeyframeSource& source, Filter& filter);
  [[nodiscard]] TimeNs last_view_ns() const {
    return view_count_ > 0 ? views_[view_count_ - 1].time_ns : kNever;
  }

  /// Call after each measurement. It decides whether the submap is closed.
  void review(TimeNs time_ns, Filter& filter);
  /// Call before the next. A closed submap then makes way for a new one.
  void reopen(TimeNs time_ns, Filter& filter);

  [[nodiscard]] bool is_open() const { return start_id_.has_value(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  [[nodiscard]] TimeNs start_ns() const { return start_ns_; }
  [[nodiscard]] int shared_parameters() const { return extras_index_ - kNavSize; }
  /// All but the times and the world frame.
  void describe(const Filter& filter, Submap& submap) const;

 private:
  void open(TimeNs time_ns, Filter& filter);
  [[nodiscard]] double position_variance(const Filter& filter) const;

  int size_;
  double max_sigma_m_;
  bool is_reported_;
  int extras_index_;
  std::vector<HeldLandmark> landmarks_;
  std::size_t count_ = 0;
  std::array<SubmapView, kMaxViews> views_;
  int view_count_ = 0;
  std::optional<std::uint64_t> start_id_;
  std::uint64_t number_ = 0;
  TimeNs start_ns_ = kNever;
  TimeNs reviewed_ns_ = kNever;
  bool is_closed_ = false;
};

}  // namespace reckon
