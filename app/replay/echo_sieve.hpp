#pragma once

#include <array>
#include <optional>

#include "common/measurement.hpp"

namespace reckon {

/// Keeps one profiler's lone false echoes out of the map. A return stays if it continues the two beams on
/// either side of it, or if no beam is near enough to say.
class EchoSieve {
 public:
  struct Beam {
    TimeNs time_ns = kNever;
    ProfilerSample sample{NAN, NAN};
  };
  /// So many empty beams bring the last ones out.
  static constexpr int kDelay = 2;

  explicit EchoSieve(double range_sigma_m) : range_sigma_m_(range_sigma_m) {}

  /// Returns the beam of kDelay calls ago, if that had a true echo.
  std::optional<Beam> add(const Beam& beam);

 private:
  double range_sigma_m_;
  std::array<Beam, 2 * kDelay + 1> beams_;
};

}  // namespace reckon
