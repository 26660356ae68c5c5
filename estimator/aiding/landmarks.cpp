#include "estimator/aiding/landmarks.hpp"

#include <utility>

#include "estimator/association.hpp"

namespace reckon {
namespace {

constexpr std::uint32_t kSightingsToConfirm = 3;
constexpr double kTentativeS = 1.5;
/// A named landmark's sighting only loses weight up to this many gates.
constexpr double kNamedRejectRatio = 3;
/// One that misfits this often in a row while others fit was itself the mistake.
constexpr int kMaxLandmarkMisfits = 6;

}  // namespace

LandmarkAid::LandmarkAid(const Rig& rig, const Settings& settings, Filter& filter, bool is_reported)
    : rig_(&rig),
      max_sighting_sigma_m_(settings.max_sighting_sigma_m),
      submap_(settings, filter, is_reported),
      habits_(rig.sensors.size()) {}

bool LandmarkAid::collect(const Measurement& measurement) {
  if (scan_size_ == scan_.size()) return false;
  scan_[scan_size_++] = {std::get<LandmarkSample>(measurement.sample), rig_->sensors[measurement.sensor],
                         rig_->tracked_point()};
  return true;
}

FusionReport LandmarkAid::fuse(SensorId sensor, const AidContext& context, SensorStatus& status) {
  const auto scan = std::span(scan_).first(std::exchange(scan_size_, 0));
  const ScanMatch match = match_scan(scan, submap_.landmarks(), context.filter);
  FusionReport best{.outcome = Outcome::dropped};
  const auto count = [&](const FusionReport& report) {
    status.count(context.time_ns, report);
    if (std::pair(report.outcome, -report.size) < std::pair(best.outcome, -best.size)) best = report;
  };
  // The known first, so that the new are placed from the corrected pose.
  for (std::size_t k = 0; k < scan.size(); ++k) {
    if (match.landmark[k] >= 0) count(update(scan[k], submap_.landmarks()[match.landmark[k]], context));
    if (match.landmark[k] == ScanMatch::kUnclear) count({.outcome = Outcome::rejected});
  }
  for (std::size_t k = 0; k < scan.size(); ++k) {
    if (match.landmark[k] == ScanMatch::kNew) count(start(scan[k], sensor, context));
  }
  for (std::size_t place = submap_.landmarks().size(); place-- > 0;) {
    const HeldLandmark& held = submap_.landmarks()[place];
    if (held.misfits >= (held.is_tentative ? 2 : kMaxLandmarkMisfits)) submap_.remove(place, context.filter);
  }
  status.last = best;
  return best;
}

FusionReport LandmarkAid::update(const LandmarkSighting& sighting, HeldLandmark& held,
                                 const AidContext& context) {
  Filter& filter = context.filter;
  Observation observation = observe_landmark(filter.nav(), sighting, filter.item(held.key));
  FusionReport report{.size = 3, .innovation = to_triple(observation.residual)};
  report.innovation_sigma =
      to_triple((filter.covariance().project(observation) + observation.noise).diagonal().cwiseSqrt());
  report.test_ratio = distance_of(observation, filter) / kPairingGate;
  if (!std::isfinite(report.test_ratio)) return {.outcome = Outcome::dropped};

  if (context.policy.reject_outliers && report.test_ratio > kNamedRejectRatio) {
    report.outcome = Outcome::rejected;
    if (held.is_tentative || matched_ns_ > held.seen_ns) ++held.misfits;
    if (held.is_tentative) return report;
    if (lost_ns_ == kNever) std::tie(lost_ns_, lost_key_) = std::pair(context.time_ns, held.key);
    if (held.key == lost_key_ || to_seconds(context.time_ns - lost_ns_) < context.policy.patience_s / 2)
      return report;
    // Two landmarks agree that it is the vehicle that is in the wrong place.
    const double error_rad = std::min(observation.residual.tail<2>().norm(), 1.0);
    filter.doubt(kHeading, error_rad);
    for (int axis = 0; axis < 2; ++axis)
      filter.doubt(kPosition + axis, std::abs(observation.residual[0]) + sighting.range_m * error_rad / 2);
    report.outcome = Outcome::used;
    report.recovered = true;
  } else if (context.policy.reject_outliers) {
    observation.noise *= std::max(1.0, 2 * report.test_ratio);
  }
  filter.update(observation);
  if (to_seconds(context.time_ns - held.seen_ns) < kTentativeS) ++habits_[held.sensor].repeats;
  held.seen_ns = context.time_ns;
  held.misfits = 0;
  if (held.id < 0) held.id = sighting.id;
  held.is_tentative = held.is_tentative && held.sightings + 1 < (held.id < 0 ? kSightingsToConfirm : 2);
  ++held.sightings;
  if (!held.is_tentative) {
    matched_ns_ = context.time_ns;
    lost_ns_ = kNever;
  }
  return report;
}

FusionReport LandmarkAid::start(const LandmarkSighting& sighting, SensorId sensor,
                                const AidContext& context) {
  const auto has_its_id = [&](const HeldLandmark& held) {
    return sighting.id >= 0 && held.id == sighting.id;
  };
  if (sighting.largest_sigma_m() > max_sighting_sigma_m_ || !submap_.has_room(context.time_ns) ||
      std::ranges::any_of(submap_.landmarks(), has_its_id)) {
    return {.outcome = Outcome::dropped};
  }
  const auto key = context.filter.add_landmark(sighting.offset_body(), sighting.noise_body());
  if (!key) return {.outcome = Outcome::dropped};
  submap_.add({*key, sensor, sighting.id, context.time_ns, 1});
  ++habits_[sensor].first_sightings;
  return {};
}

void LandmarkAid::expire(TimeNs time_ns, Filter& filter) {
  for (std::size_t place = submap_.landmarks().size(); place-- > 0;) {
    HeldLandmark& held = submap_.landmarks()[place];
    if (!held.is_tentative || to_seconds(time_ns - held.seen_ns) < kTentativeS) continue;
    const Habit& habit = habits_[held.sensor];
    if (2 * habit.repeats < habit.first_sightings) {
      // Only another pass can tell, so it stays, and the map lists it as tentative until then.
      held.is_tentative = false;
    } else {
      submap_.remove(place, filter);
    }
  }
}

void LandmarkAid::forget_all(Filter& filter) {
  while (!submap_.landmarks().empty()) submap_.remove(0, filter);
}

}  // namespace reckon
