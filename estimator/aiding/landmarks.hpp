#pragma once

#include "estimator/aiding/aid_context.hpp"
#include "estimator/aiding/scan_matcher.hpp"

namespace reckon {

/// The sightings of all the rig's sensors that give any, and the landmarks that come of them.
class LandmarkAid {
 public:
  /// `rig` must outlive it.
  LandmarkAid(const Rig& rig, const Settings& settings, Filter& filter, bool is_reported);

  /// False if the scan is full.
  bool collect(const Measurement& measurement);
  /// Fuses the collected scan, counts each sighting in `status`, and returns the report that stands for them.
  FusionReport fuse(SensorId sensor, const AidContext& context, SensorStatus& status);
  /// Decides what has become of the tentative landmarks that are not seen again.
  void expire(TimeNs time_ns, Filter& filter);
  void forget_all(Filter& filter);

  [[nodiscard]] OpenSubmap& submap() { return submap_; }
  [[nodiscard]] const OpenSubmap& submap() const { return submap_; }
  /// When a sighting last placed the vehicle.
  [[nodiscard]] TimeNs matched_ns() const { return matched_ns_; }

 private:
  /// A scanning sensor sees each landmark many times in a row. A side-scan sees it once a pass.
  struct Habit {
    std::uint64_t first_sightings = 0;
    std::uint64_t repeats = 0;
  };

  FusionReport update(const LandmarkSighting& sighting, HeldLandmark& held, const AidContext& context);
  FusionReport start(const LandmarkSighting& sighting, SensorId sensor, const AidContext& context);

  const Rig* rig_;
  double max_sighting_sigma_m_;
  OpenSubmap submap_;
  std::vector<Habit> habits_;
  std::array<LandmarkSighting, kMaxScanSightings> scan_;
  std::size_t scan_size_ = 0;
  TimeNs matched_ns_ = kNever;
  /// Since when every named landmark has been seen in the wrong place, and the first that was.
  TimeNs lost_ns_ = kNever;
  std::uint64_t lost_key_ = 0;
};

}  // namespace reckon
