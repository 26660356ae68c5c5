#include "estimator/aiding/scan_matcher.hpp"

#include "estimator/association.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxScanPairings = 128;
constexpr int kScanWorkLimit = 300;
/// A sighting must be this far from all landmarks to start a new one.
constexpr double kNewLandmarkDistance = 30;

class ScanCovariance : public PairingCovariance {
 public:
  ScanCovariance(std::span<const LandmarkSighting> scan, std::span<const HeldLandmark> held,
                 const Filter& filter)
      : scan_(scan), held_(held), filter_(filter) {}

  [[nodiscard]] Observation observe(int seen, int known) const {
    return observe_landmark(filter_.nav(), scan_[seen], filter_.item(held_[known].key));
  }

  [[nodiscard]] Mat3 between(const Pairing& one, const Pairing& other) const override {
    const Observation first = observe(one.seen, one.known);
    if (&one == &other) return filter_.covariance().project(first) + first.noise;
    return filter_.covariance().project(first, observe(other.seen, other.known));
  }

 private:
  std::span<const LandmarkSighting> scan_;
  std::span<const HeldLandmark> held_;
  const Filter& filter_;
};

}  // namespace

double distance_of(const Observation& observation, const Filter& filter) {
  const Mat3 S = filter.covariance().project(observation) + observation.noise;
  return observation.residual.dot(S.inverse() * observation.residual);
}

ScanMatch match_scan(std::span<const LandmarkSighting> scan, std::span<const HeldLandmark> held,
                     const Filter& filter) {
  const ScanCovariance covariance(scan, held, filter);
  ScanMatch match;
  std::array<Pairing, kMaxScanPairings> pairings;
  std::size_t count = 0;
  for (int seen = 0; seen < static_cast<int>(scan.size()); ++seen) {
    const LandmarkSighting& sighting = scan[seen];
    const auto named = std::ranges::find(held, sighting.id, &HeldLandmark::id);
    const bool is_named = sighting.id >= 0 && named != held.end();
    match.landmark[seen] = is_named ? static_cast<int>(named - held.begin()) : ScanMatch::kNew;
    for (int known = 0; !is_named && known < static_cast<int>(held.size()); ++known) {
      if (sighting.id >= 0 && held[known].id >= 0) continue;
      const Observation observation = covariance.observe(seen, known);
      const double distance = distance_of(observation, filter);
      if (distance < kNewLandmarkDistance) match.landmark[seen] = ScanMatch::kUnclear;
      if (distance < kPairingGate && count < pairings.size())
        pairings[count++] = {seen, known, observation.residual, distance};
    }
  }
  const Association found = associate(std::span(pairings).first(count), covariance, kScanWorkLimit);
  for (const int place : std::span(found.pairings).first(found.count)) {
    match.landmark[pairings[place].seen] = pairings[place].known;
  }
  return match;
}

}  // namespace reckon
