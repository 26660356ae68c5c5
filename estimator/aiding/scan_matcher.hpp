#pragma once

#include "estimator/aiding/open_submap.hpp"
#include "estimator/aiding/sighting.hpp"

namespace reckon {

inline constexpr std::size_t kMaxScanSightings = 48;

struct ScanMatch {
  static constexpr int kNew = -1;
  /// It fits no landmark, but lies too near one to be another.
  static constexpr int kUnclear = -2;

  /// For each sighting, a place among the held landmarks, or one of those two.
  std::array<int, kMaxScanSightings> landmark{};
};

/// By identity where sighting and landmark both have one, and otherwise by joint compatibility.
[[nodiscard]] ScanMatch match_scan(std::span<const LandmarkSighting> scan, std::span<const HeldLandmark> held,
                                   const Filter& filter);

/// The χ² of an observation's residual.
[[nodiscard]] double distance_of(const Observation& observation, const Filter& filter);

}  // namespace reckon
