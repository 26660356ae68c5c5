#include "estimator/mapping/loop_finder.hpp"

#include <functional>

#include "estimator/association.hpp"

namespace reckon {
namespace {

constexpr int kLoopWorkLimit = 6000;
/// The logarithm of the odds against chance that a match needs: where the vehicle was known to be about
/// there, and where the match would move it.
constexpr double kLeastEvidence = 2.5;
constexpr double kLeastEvidenceToMove = 9;
/// And against any match that would put the vehicle elsewhere.
constexpr double kLeastLeadOverRival = 3;
/// Landmarks no further than this share of their spacing from their partners move nothing much.
constexpr double kHarmlessShare = 0.2;
/// Real drift has causes that no sensor declares. So the search is repeated with the new landmarks free to
/// shift and turn together, by this many times their declared drift. A wider search needs a better match for
/// its evidence.
constexpr std::array kSlacks = {0.0, 2.0, 6.0};
constexpr double kMostSlackRad = 0.15;

struct Candidate {
  MapKey key;
  int index;
  Vec3 place;
  const MappedLandmark* mapped;
  bool is_recent;
};

class LoopSearch : public PairingCovariance {
 public:
  struct Match {
    std::vector<Pairing> pairs;
    double evidence = 0;
    Vec3 mean_shift_m = Vec3::Zero();
  };

  LoopSearch(const Joint& joint, const std::vector<Candidate>& candidates, double size_m, double spacing_m)
      : covariance_(joint.covariance), candidates_(candidates), size_m_(size_m), spacing_m_(spacing_m) {}

  /// The newest landmark is the pivot.
  void set_slack(double slack_m) {
    slack_m_ = slack_m;
    slack_rad_ = std::min(kMostSlackRad, slack_m / (8 * spacing_m_));
  }

  [[nodiscard]] Mat3 between(const Pairing& one, const Pairing& other) const override {
    const auto block = [this](int row, int column) {
      return covariance_.block<3, 3>(candidates_[row].index, candidates_[column].index);
    };
    const auto swing = [this](int seen) {
      return Vec3(slack_rad_ * Vec3::UnitZ().cross(candidates_[seen].place - candidates_[0].place));
    };
    Mat3 sum = block(one.seen, other.seen) - block(one.seen, other.known) - block(one.known, other.seen) +
               block(one.known, other.known) + swing(one.seen) * swing(other.seen).transpose();
    sum.diagonal().head<2>().array() += square(slack_m_);
    if (&one == &other) sum.diagonal().array() += square(size_m_);
    return sum;
  }

  [[nodiscard]] std::vector<Pairing> compatible_pairings() const {
    std::vector<Pairing> pairings;
    const auto count = static_cast<int>(candidates_.size());
    for (int seen = 0; seen < count; ++seen) {
      const MappedLandmark& recent = *candidates_[seen].mapped;
      for (int known = 0; candidates_[seen].is_recent && known < count; ++known) {
        const MappedLandmark& earlier = *candidates_[known].mapped;
        const bool are_named_apart =
            recent.record.id >= 0 && earlier.record.id >= 0 && recent.record.id != earlier.record.id;
        // The filter has already told apart those that it held together.
        if (earlier.last_submap >= recent.first_submap || are_named_apart) continue;
        Pairing pairing{seen, known, candidates_[known].place - candidates_[seen].place};
        pairing.distance = pairing.residual.dot(between(pairing, pairing).inverse() * pairing.residual);
        if (pairing.distance < kPairingGate) pairings.push_back(pairing);
      }
    }
    return pairings;
  }

  [[nodiscard]] Match best_of(std::vector<Pairing> pairings) const {
    const Association found = associate(pairings, *this, kLoopWorkLimit);
    Match match{{}, found.log_density + 2 * found.count * std::log(spacing_m_)};
    for (const int place : std::span(found.pairings).first(found.count)) {
      match.mean_shift_m += match.pairs.emplace_back(pairings[place]).residual / found.count;
    }
    return match;
  }

  /// Of the newest landmark from the nearest earlier one.
  [[nodiscard]] double drift_m() const {
    Pairing nearest{0, 0};
    double least_m = INFINITY;
    for (int known = 0; known < static_cast<int>(candidates_.size()); ++known) {
      const double distance_m = (candidates_[known].place - candidates_[0].place).norm();
      if (candidates_[known].mapped->last_submap < candidates_[0].mapped->first_submap &&
          !candidates_[known].is_recent && distance_m < least_m) {
        std::tie(nearest.known, least_m) = std::pair(known, distance_m);
      }
    }
    return std::sqrt(between(nearest, nearest).diagonal().head<2>().mean());
  }

 private:
  const Matrix& covariance_;
  const std::vector<Candidate>& candidates_;
  double size_m_;
  double spacing_m_;
  double slack_m_ = 0;
  double slack_rad_ = 0;
};

/// The side of the square that each of the earlier landmarks has to itself, from its third nearest neighbour.
double spacing_of(std::vector<Candidate> candidates) {
  constexpr std::size_t kNeighbour = 3;
  if (std::ranges::count(candidates, false, &Candidate::is_recent) >= 8)
    std::erase_if(candidates, std::mem_fn(&Candidate::is_recent));
  double log_area = 0;
  for (const Candidate& one : candidates) {
    std::vector<double> squared;
    squared.reserve(candidates.size());
    for (const Candidate& other : candidates)
      squared.push_back((other.place - one.place).head<2>().squaredNorm());
    const std::size_t rank = std::min(kNeighbour, squared.size() - 1);
    std::ranges::nth_element(squared, squared.begin() + static_cast<std::ptrdiff_t>(rank));
    log_area += std::log(kPi * squared[rank] / static_cast<double>(rank) + 1e-3);
  }
  return std::exp(log_area / static_cast<double>(candidates.size()) / 2);
}

bool is_convincing(const LoopSearch& search, const LoopSearch::Match& match,
                   const std::vector<Candidate>& candidates, double harmless_m, bool has_slack) {
  const auto is_named = [&](const Pairing& pair) {
    return candidates[pair.seen].mapped->record.id >= 0 && candidates[pair.known].mapped->record.id >= 0;
  };
  const bool moves = match.mean_shift_m.norm() > harmless_m;
  // One wrong identity must not be able to move the vehicle.
  if (std::ranges::count_if(match.pairs, is_named) >= (moves ? 2 : 1)) return true;
  if (match.evidence < (moves || has_slack ? kLeastEvidenceToMove : kLeastEvidence)) return false;

  std::vector<Pairing> others = search.compatible_pairings();
  std::erase_if(others, [&](const Pairing& other) {
    // A landmark that was mapped twice is no rival to itself.
    return std::ranges::any_of(match.pairs, [&](const Pairing& pair) {
      return pair.seen == other.seen && (pair.residual - other.residual).norm() < 2 * harmless_m;
    });
  });
  const LoopSearch::Match rival = search.best_of(others);
  return rival.pairs.empty() || match.evidence >= rival.evidence + kLeastLeadOverRival;
}

}  // namespace

FoundLoop find_loop(const Joint& joint, const std::map<MapKey, MappedLandmark>& landmarks,
                    std::int64_t recent_submap, double size_m) {
  std::vector<Candidate> candidates;
  // The newest first, since they are the best known from here.
  for (auto entry = joint.values.rbegin(); entry != joint.values.rend(); ++entry) {
    if (entry->second.is_vehicle) continue;
    const MappedLandmark& mapped = landmarks.at(entry->first);
    candidates.push_back({entry->first, joint.layout.index_of(entry->first), entry->second.position(),
                          &mapped, mapped.first_submap >= recent_submap});
  }
  if (candidates.size() < 2 || !candidates[0].is_recent) return {};
  const double spacing_m = spacing_of(candidates);
  LoopSearch search(joint, candidates, size_m, spacing_m);
  const double drift_m = search.drift_m();

  FoundLoop loop;
  LoopSearch::Match best;
  for (const double slack : kSlacks) {
    search.set_slack(slack * drift_m);
    const LoopSearch::Match match = search.best_of(search.compatible_pairings());
    if (match.pairs.size() <= best.pairs.size() ||
        (!best.pairs.empty() && match.evidence < best.evidence + kLeastLeadOverRival))
      continue;
    loop.was_refused = !is_convincing(search, match, candidates, kHarmlessShare * spacing_m, slack > 0);
    if (!loop.was_refused) best = match;
  }
  for (const Pairing& pair : best.pairs) {
    // The first of a chain of three would be merged into one that is gone. It is matched with the next
    // submap.
    if (std::ranges::find(best.pairs, pair.known, &Pairing::seen) != best.pairs.end()) continue;
    loop.pairs.emplace_back(candidates[pair.seen].key, candidates[pair.known].key);
  }
  loop.was_refused = loop.was_refused && loop.pairs.empty();
  return loop;
}

}  // namespace reckon
