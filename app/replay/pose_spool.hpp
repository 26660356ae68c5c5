#pragma once

#include <optional>
#include <vector>

#include "estimator/geometry/types.hpp"
#include "estimator/smoother/spool.hpp"

namespace reckon {

/// A stamp as two doubles, which hold it exactly.
[[nodiscard]] std::array<double, 2> split_stamp(TimeNs time_ns);
[[nodiscard]] TimeNs joined_stamp(double seconds, double nanoseconds);

/// A trajectory in a spool, to be looked up by time. It is quickest for times that lie near each other.
class PoseSpool {
 public:
  /// `spool` must outlive it.
  explicit PoseSpool(Spool& spool) : spool_(spool) {}

  /// In time order.
  void add(const StampedPose& pose);
  /// Interpolated. Nothing within a long gap, or more than a moment beyond either end.
  [[nodiscard]] std::optional<Pose> at(TimeNs time_ns);

 private:
  [[nodiscard]] StampedPose read(std::uint64_t index);
  void load_around(TimeNs time_ns);

  Spool& spool_;
  std::uint64_t count_ = 0;
  std::vector<StampedPose> loaded_;
  std::uint64_t loaded_from_ = 0;
};

}  // namespace reckon
