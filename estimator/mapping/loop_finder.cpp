#include "estimator/mapping/loop_finder.hpp"

#include "estimator/association.hpp"

namespace reckon {
namespace {

constexpr int kLoopWorkLimit = 6000;
/// The logarithm of the odds against chance that a match needs: where the vehicle was known to be about
/// there, and where the match would move it.
constexpr double kLeastEvidence = 2.5;
constexpr double kLeastEvidenceToMove = 9;
/// And against any other match of the same landmarks.
constexpr double kLeastLeadOverRival = 3;
/// Landmarks no further than this share of their spacing from their partners move nothing much.
constexpr double kHarmlessShare = 0.2;

class LoopCovariance : public PairingCovariance {
 public:
  LoopCovariance(const Joint& joint, const std::vector<MapKey>& keys, double size_m)
      : covariance_(joint.covariance), size_m_(size_m) {
    for (const MapKey key : keys) indices_.push_back(joint.layout.index_of(key));
  }

  [[nodiscard]] Mat3 between(const Pairing& one, const Pairing& other) const override {
    const auto block = [this](int row, int column) {
      return covariance_.block<3, 3>(indices_[row], indices_[column]);
    };
    Mat3 sum = block(one.seen, other.seen) - block(one.seen, other.known) - block(one.known, other.seen) +
               block(one.known, other.known);
    if (&one == &other) sum.diagonal().array() += square(size_m_);
    return sum;
  }

 private:
  const Matrix& covariance_;
  double size_m_;
  std::vector<int> indices_;
};

/// Landmarks per square metre, from the distance to their third nearest neighbours.
double density_of(const std::vector<Vec3>& places) {
  constexpr std::size_t kNeighbour = 3;
  double area_m2 = 0;
  for (const Vec3& place : places) {
    std::vector<double> squared;
    squared.reserve(places.size());
    for (const Vec3& other : places) squared.push_back((other - place).head<2>().squaredNorm());
    const std::size_t rank = std::min(kNeighbour, squared.size() - 1);
    std::ranges::nth_element(squared, squared.begin() + static_cast<std::ptrdiff_t>(rank));
    area_m2 += std::log(kPi * squared[rank] / static_cast<double>(std::max<std::size_t>(rank, 1)) + 1e-3);
  }
  return std::exp(-area_m2 / static_cast<double>(places.size()));
}

}  // namespace

FoundLoop find_loop(const Joint& joint, const std::map<MapKey, MappedLandmark>& landmarks,
                    std::int64_t recent_submap, double size_m) {
  std::vector<MapKey> keys;
  std::vector<const MappedLandmark*> known;
  // The newest first, since they are the best known from here.
  for (auto entry = joint.values.rbegin(); entry != joint.values.rend(); ++entry) {
    if (entry->second.is_vehicle) continue;
    keys.push_back(entry->first);
    known.push_back(&landmarks.at(entry->first));
  }
  const LoopCovariance covariance(joint, keys, size_m);
  const auto place_of = [&](int index) { return joint.values.at(keys[index]).position(); };
  std::vector<Pairing> pairings;
  std::vector<bool> is_partner(keys.size());
  for (int seen = 0; seen < static_cast<int>(keys.size()); ++seen) {
    if (known[seen]->first_submap < recent_submap) continue;
    for (int earlier = 0; earlier < static_cast<int>(keys.size()); ++earlier) {
      const double id = known[seen]->record.id;
      const double other_id = known[earlier]->record.id;
      // The filter has already told apart those that it held together.
      if (known[earlier]->last_submap >= known[seen]->first_submap ||
          (id >= 0 && other_id >= 0 && id != other_id))
        continue;
      Pairing pairing{seen, earlier, place_of(earlier) - place_of(seen)};
      pairing.distance =
          pairing.residual.dot(covariance.between(pairing, pairing).inverse() * pairing.residual);
      if (pairing.distance < kPairingGate) pairings.push_back(pairing);
      is_partner[earlier] = is_partner[earlier] || pairing.distance < kPairingGate;
    }
  }
  // A landmark cannot be both, or it would be merged away from under its partner.
  std::erase_if(pairings, [&](const Pairing& pairing) { return is_partner[pairing.seen]; });
  const Association best = associate(pairings, covariance, kLoopWorkLimit);
  if (best.count == 0) return {};

  std::vector<Vec3> places;
  for (int k = 0; k < static_cast<int>(keys.size()); ++k) {
    if (known[k]->first_submap < recent_submap || is_partner[k] || keys.size() < 8)
      places.push_back(place_of(k));
  }
  const double density = density_of(places);
  const auto evidence_of = [&](const Association& match) {
    return match.log_density - match.count * std::log(density);
  };

  FoundLoop loop;
  bool is_named = false;
  double furthest_m = 0;
  std::vector<Pairing> others = pairings;
  for (const int place : std::span(best.pairings).first(best.count)) {
    const Pairing& pairing = pairings[place];
    loop.pairs.emplace_back(keys[pairing.seen], keys[pairing.known]);
    is_named = is_named || (known[pairing.seen]->record.id >= 0 && known[pairing.known]->record.id >= 0);
    furthest_m = std::max(furthest_m, pairing.residual.norm());
    std::erase_if(others, [&](const Pairing& other) {
      return other.seen == pairing.seen && other.known == pairing.known;
    });
  }
  const bool moves = furthest_m * std::sqrt(density) > kHarmlessShare;
  // One wrong identity must not be able to move the vehicle.
  if (is_named && (!moves || best.count >= 2)) return loop;
  const Association rival = associate(others, covariance, kLoopWorkLimit);
  const double evidence = evidence_of(best);
  if (evidence < (moves ? kLeastEvidenceToMove : kLeastEvidence) ||
      (rival.count > 0 && evidence < evidence_of(rival) + kLeastLeadOverRival)) {
    return {{}, true};
  }
  return loop;
}

}  // namespace reckon
