#include "app/replay/echo_sieve.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kLongestEchoM = 12'000;
/// Beams further apart than this say nothing about each other.
constexpr double kNeighbourRad = 0.35;
constexpr double kNeighbourS = 2;
constexpr double kEchoSigmas = 5;
/// For the vehicle's motion between beams, as a share of the range.
constexpr double kEchoSlack = 0.01;

}  // namespace

std::optional<EchoSieve::Beam> EchoSieve::add(const Beam& beam) {
  std::shift_left(beams_.begin(), beams_.end(), 1);
  beams_.back() = beam;
  const double newest_m = beam.sample.range_m;
  if (!(newest_m > 0 && newest_m < kLongestEchoM) || !std::isfinite(beam.sample.angle_rad))
    beams_.back().sample.range_m = NAN;

  const Beam& judged = beams_[kDelay];
  const double range_m = judged.sample.range_m;
  if (std::isnan(range_m)) return std::nullopt;
  std::optional<double> step_rad;
  for (const Beam& next : {beams_[kDelay - 1], beams_[kDelay + 1]}) {
    const double apart_rad = std::abs(wrap_angle(next.sample.angle_rad - judged.sample.angle_rad));
    if (apart_rad < kNeighbourRad && std::abs(to_seconds(next.time_ns - judged.time_ns)) < kNeighbourS)
      step_rad = std::max(step_rad.value_or(0), apart_rad);
  }
  if (!step_rad) return judged;

  // Along a flat surface, even at a grazing angle, the inverse range changes evenly from beam to beam.
  const auto inverse = [this](int offset) { return 1 / beams_.at(kDelay + offset).sample.range_m; };
  const double tolerance_m = kEchoSigmas * range_sigma_m_ + range_m * (kEchoSlack + *step_rad);
  for (const double expected : {inverse(-1), inverse(1), (inverse(-1) + inverse(1)) / 2,
                                2 * inverse(-1) - inverse(-2), 2 * inverse(1) - inverse(2)}) {
    if (std::abs(1 / expected - range_m) < tolerance_m) return judged;
  }
  return std::nullopt;
}

}  // namespace reckon
