#pragma once

#include <cstdint>
#include <string_view>

#include "common/measurement.hpp"

namespace reckon {

enum class Outcome : std::uint8_t {
  used,
  rejected,  ///< it disagreed with the estimate
  dropped,   ///< it was never weighed: flagged invalid, impossible, repeated or too late
};

/// How one measurement compared with the estimate.
struct FusionReport {
  Outcome outcome = Outcome::used;
  /// The estimate gave way to a sensor that had disagreed for too long.
  bool recovered = false;
  /// How many entries of the innovation are set; 0 if there was nothing to compare with.
  std::uint8_t size = 0;
  Triple innovation{};
  Triple innovation_sigma{};
  /// The normalised squared innovation over the gate: above 1 the measurement is suspect.
  double test_ratio = 0;
  /// How much noisier than configured the sensor has shown itself, as a factor on its sigma.
  double noise_factor = 1;
};

enum class SensorCondition : std::uint8_t { waiting, ok, rejected, unusable, silent, unused };

constexpr std::string_view name_of(SensorCondition condition) {
  constexpr std::array<std::string_view, 6> kNames = {"waiting",  "ok",     "rejected",
                                                      "unusable", "silent", "unused"};
  return kNames.at(static_cast<std::size_t>(condition));
}

/// The same record for every sensor. Each measurement ends in one of used, rejected and dropped.
struct SensorStatus {
  SensorCondition condition = SensorCondition::waiting;
  std::uint64_t used = 0;
  std::uint64_t rejected = 0;
  std::uint64_t dropped = 0;
  /// Of the dropped, those that came after the horizon had passed them.
  std::uint64_t too_late = 0;
  std::uint64_t recoveries = 0;
  double rate_hz = 0;
  TimeNs last_used_ns = kNever;
  FusionReport last;

  void count(TimeNs time_ns, const FusionReport& report) {
    last = report;
    recoveries += report.recovered ? 1 : 0;
    if (report.outcome == Outcome::used) {
      ++used;
      last_used_ns = time_ns;
    } else {
      ++(report.outcome == Outcome::rejected ? rejected : dropped);
    }
  }
};

}  // namespace reckon
