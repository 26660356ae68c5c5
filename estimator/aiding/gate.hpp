#pragma once

#include "estimator/aiding/sensor_status.hpp"
#include "estimator/filter/covariance.hpp"

namespace reckon {

struct GatePolicy {
  bool reject_outliers = true;
  /// How long a sensor may disagree before the estimate gives way.
  double patience_s = 0;
  /// Another sensor of the same kind agrees with the estimate, so this one is the odd one out.
  bool outvoted = false;
  /// A residual up to this size may come from an error of timing in a manoeuvre, and is not rejected.
  double slack = 0;

  /// For a quantity that is changing at this rate.
  [[nodiscard]] GatePolicy with_rate(double per_second) const {
    constexpr double kTimingErrorS = 0.5;
    return {reject_outliers, patience_s, outvoted, kTimingErrorS * per_second};
  }
};

struct Verdict {
  FusionReport report;
  /// On recovery, how long the sensor had disagreed.
  double dispute_s = 0;
  /// On recovery, whether the last one was recent: the fault then lies deeper than what is measured.
  bool relapse = false;
};

/// Rejects outliers, with a way back from each of the three causes of a lock-out:
///  - a near miss is fused with less weight, so the estimate keeps following the sensor;
///  - a sensor that scatters more than configured has its noise raised;
///  - a sensor that agrees with itself, but for long not with the estimate, wins: the verdict says
///    `recovered`, and the aid must then doubt the states that it observes before the update.
class Gate {
 public:
  /// Also sets the observation's noise to that with which it is to be fused.
  Verdict judge(TimeNs time_ns, Observation& observation, const Covariance& covariance,
                const GatePolicy& policy);

  /// How long every measurement has been rejected.
  [[nodiscard]] double dispute_s() const {
    return disputed_count_ > 0 ? to_seconds(last_ns_ - disputed_since_ns_) : 0;
  }

 private:
  void track_scatter(const Observation& observation, const Mat3& information);
  void dispute(TimeNs time_ns, const GatePolicy& policy, Verdict& verdict);

  double noise_scale_ = 1;
  Vec3 last_residual_ = Vec3::Zero();
  Vec3 last_change_ = Vec3::Zero();
  TimeNs last_ns_ = kNever;
  TimeNs agreed_since_ns_ = kNever;
  TimeNs recovered_ns_ = kNever;
  TimeNs disputed_since_ns_ = kNever;
  int disputed_count_ = 0;
  int steady_count_ = 0;
};

}  // namespace reckon
