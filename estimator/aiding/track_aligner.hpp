#pragma once

#include <complex>
#include <optional>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Finds north without a compass: the turn that lays the dead-reckoned track onto the fixes.
class TrackAligner {
 public:
  struct Alignment {
    double turn_rad = 0;
    double sigma_rad = 0;
  };

  /// `step_m` is the dead-reckoned motion since the last accepted fix. Returns false for a fix that no
  /// heading could explain; a few of those in a row start the track again.
  bool add(const Vec2& step_m, const Vec2& fix_m, double sigma_m);
  /// Nothing until the track is long enough.
  [[nodiscard]] std::optional<Alignment> alignment() const;

 private:
  using Point = std::complex<double>;

  Point reckoned_;
  Point last_fix_;
  double last_sigma_m_ = 0;
  int misfits_ = 0;
  // Weighted running moments.
  double weight_ = 0;
  Point reckoned_mean_;
  Point fix_mean_;
  double reckoned_spread_ = 0;
  Point comoment_;
};

}  // namespace reckon
