#pragma once

#include <optional>

#include "common/ping.hpp"
#include "common/time.hpp"

namespace reckon {

/// The slant range at which the quiet of the water column ends for good. The transmit pulse and brief echoes
/// before it are passed over. Nothing if the line has no such step.
[[nodiscard]] std::optional<double> first_return_m(const EchoLine& line);

/// Follows the distance to the seabed through a side-scan's pings.
class BottomTracker {
 public:
  /// Where the echoes show no seabed it is the last one for a while, and then the sonar's own, or nothing.
  std::optional<double> add(TimeNs time_ns, const Ping& ping);

 private:
  std::optional<double> altitude_m_;
  TimeNs seen_ns_ = kNever;
  /// A return far from the tracked one, and for how many pings in a row it has been there.
  double rival_m_ = 0;
  int rival_pings_ = 0;
};

}  // namespace reckon
