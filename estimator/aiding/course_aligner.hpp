#pragma once

#include "estimator/aiding/track_aligner.hpp"

namespace reckon {

/// Finds north with neither compass nor DVL, by taking the vehicle to travel nose first.
class CourseAligner {
 public:
  /// `nose` is the level part of the body's x axis in the filter's frame. Nothing until the fixes have moved
  /// clearly, on a steady heading.
  std::optional<TrackAligner::Alignment> add(TimeNs time_ns, const Vec2& nose, const Vec2& fix_m,
                                             double sigma_m) {
    constexpr double kLongestLegS = 60;
    constexpr double kLeastLegSigmas = 10;
    constexpr double kLeastLegM = 3;
    constexpr double kCrabSigmaRad = 0.4;
    constexpr int kLeastFarFixes = 3;

    if (to_seconds(time_ns - leg_start_ns_) > kLongestLegS || nose.dot(first_nose_) < 0.8) {
      *this = CourseAligner();
      leg_start_ns_ = time_ns;
      leg_start_m_ = fix_m;
      first_nose_ = nose;
    }
    nose_sum_ += nose;
    const Vec2 leg_m = fix_m - leg_start_m_;
    far_fixes_ = leg_m.norm() > std::max(kLeastLegSigmas * sigma_m, kLeastLegM) ? far_fixes_ + 1 : 0;
    if (far_fixes_ < kLeastFarFixes) return std::nullopt;
    return {{std::atan2(leg_m.y(), leg_m.x()) - std::atan2(nose_sum_.y(), nose_sum_.x()), kCrabSigmaRad}};
  }

 private:
  TimeNs leg_start_ns_ = kNever;
  Vec2 leg_start_m_ = Vec2::Zero();
  Vec2 first_nose_ = Vec2::Zero();
  Vec2 nose_sum_ = Vec2::Zero();
  int far_fixes_ = 0;
};

}  // namespace reckon
