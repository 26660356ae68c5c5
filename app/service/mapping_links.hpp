#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "estimator/filter/submap_link.hpp"
#include "estimator/geometry/earth.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/latest.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// The ways between the filter's thread and the mapper's. Neither ever waits for the other.
class MappingLinks {
 public:
  /// Every submap is of the size of `blank`, so copying one into the ring allocates nothing.
  explicit MappingLinks(const Submap& blank) : submaps(capacity_for(blank), blank) {}

  /// The filter's. An open submap is reported again soon, so it takes no place that a closed one may need.
  void offer(const Submap& submap, const std::optional<Geodetic>& dive_origin) {
    origin.write(dive_origin);
    if (!submap.is_closed && submaps.size() > 0) return;
    submaps.push(submap);
    bell.ring();
  }
  /// The mapper's.
  void answer(const MapCorrection& correction) { answers_.write({++answered_, correction}); }
  /// The filter's: the newest answer, once. Null if there is none.
  const MapCorrection* take_answer() {
    const Answer& newest = answers_.read();
    return std::exchange(taken_, newest.number) != newest.number ? &newest.correction : nullptr;
  }

  /// What it drops are closed submaps.
  SpscRing<Submap> submaps;
  Latest<std::optional<Geodetic>> origin;
  Doorbell bell;

 private:
  struct Answer {
    std::uint64_t number = 0;
    MapCorrection correction;
  };

  static std::size_t capacity_for(const Submap& blank) {
    constexpr std::size_t kRingBytes = 8 << 20;
    return std::clamp<std::size_t>(kRingBytes / (1 + sizeof(double) * blank.covariance.size()), 4, 64);
  }

  Latest<Answer> answers_;
  std::uint64_t answered_ = 0;
  std::uint64_t taken_ = 0;
};

}  // namespace reckon
