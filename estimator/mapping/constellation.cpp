#include "estimator/mapping/constellation.hpp"

#include <algorithm>
#include <numeric>

#include "estimator/geometry/rotation.hpp"
#include "estimator/mapping/star_chart.hpp"

// One own star after another is the hub. It is tried on every star of the map, where its spokes to its
// nearest neighbours vote for a turn. The places with the most votes are grown and weighed.

namespace reckon {
namespace {

constexpr std::size_t kSpokeCount = 10;
constexpr std::size_t kSeedsPerHub = 5;
constexpr std::size_t kMaxHubs = 20;
/// That have each given a placement. A rival holds most of the same stars, so one of them would show it.
constexpr int kEnoughHubs = 4;
/// Stars looked at and votes compared, after which no further hub is begun.
constexpr std::size_t kConstellationWork = 800'000;
constexpr double kKnownHeadingRad = 0.26;
/// Odds of 60,000 to 1, which a foreign field reaches less often than once in as many tries.
constexpr double kMinEvidence = 11;

struct Spoke {
  int star = 0;
  Vec3 arm_m = Vec3::Zero();
  double length_m = 0;
  double variance = 0;
};

struct TurnVote {
  std::pair<int, int> pair;
  /// The turn's cosine and sine.
  Vec2 turn = Vec2::Zero();
  double turn_variance = 0;
  /// The lengths' squared difference, as a share of the gate.
  double misfit = 0;
};

struct PlacementSeed {
  double score = 0;
  std::vector<std::pair<int, int>> pairs;
};

class ConstellationSearch {
 public:
  ConstellationSearch(std::span<const Star> own, std::span<const Star> map, bool knows_heading)
      : own_(own), map_(map), chart_(map), max_turn_rad_(knows_heading ? kKnownHeadingRad : kPi) {}

  [[nodiscard]] bool is_spent() const { return work_ > kConstellationWork; }

  /// Always over the whole map, or a rival of what it finds could go unseen.
  void try_hub(int hub, std::vector<WeighedPlacement>& found) {
    const std::vector<Spoke> spokes = spokes_of(hub);
    if (spokes.size() < 2) return;
    std::vector<PlacementSeed> seeds;
    for (int i = 0; i < std::ssize(map_); ++i) {
      if (!can_be_same(own_[hub], map_[i])) continue;
      collect_votes(hub, spokes, i);
      for (const TurnVote& vote : votes_) offer_seed({hub, i}, vote, seeds);
    }
    for (PlacementSeed& seed : seeds) {
      WeighedPlacement grown = chart_.grow(own_, std::move(seed.pairs), 2 * max_turn_rad_);
      const double turn_rad = wrap_angle(twist_about_down(grown.placement.T_map_own.rotation));
      if (grown.evidence > 0 && std::abs(turn_rad) <= max_turn_rad_) found.push_back(std::move(grown));
    }
  }

 private:
  [[nodiscard]] std::vector<Spoke> spokes_of(int hub) const {
    std::vector<Spoke> spokes;
    for (int a = 0; a < std::ssize(own_); ++a) {
      const Vec3 arm_m = own_[a].position_m - own_[hub].position_m;
      const double length_m = arm_m.head<2>().norm();
      // A very short one points anywhere.
      const bool has_direction = square(length_m) > 9 * variance_between(own_[a], own_[hub]);
      if (has_direction && length_m < 4 * chart_.neighbourhood_m())
        spokes.push_back({a, arm_m, length_m, square(own_[a].sigma_m)});
    }
    std::sort(spokes.begin(), spokes.end(), [](const Spoke& a, const Spoke& b) {
      return std::pair(a.length_m, a.star) < std::pair(b.length_m, b.star);
    });
    spokes.resize(std::min(spokes.size(), kSpokeCount));
    return spokes;
  }

  void collect_votes(int hub, const std::vector<Spoke>& spokes, int i) {
    const double hub_variance = variance_between(own_[hub], map_[i]);
    const double margin_m = std::min(kStarGate * std::sqrt(2 * hub_variance), chart_.neighbourhood_m());
    const double min_cosine = std::cos(std::min(2 * max_turn_rad_, kPi));
    chart_.find_near(map_[i].position_m, spokes.back().length_m + margin_m, near_);
    votes_.clear();
    work_ += near_.size();
    for (const int j : near_) {
      const Vec3 arm_m = map_[j].position_m - map_[i].position_m;
      const double length_m = arm_m.head<2>().norm();
      if (length_m == 0) continue;
      const double others_variance = hub_variance + square(map_[j].sigma_m);
      for (const Spoke& spoke : spokes) {
        const double variance = others_variance + spoke.variance;
        // Tighter than kStarGate: a seed can spare a true spoke, and false ones cost time.
        const double gate = 6 * variance;
        const double miss = square(length_m - spoke.length_m);
        if (miss > gate || square(arm_m.z() - spoke.arm_m.z()) > gate) continue;
        const Vec2 turn = Vec2(spoke.arm_m.head<2>().dot(arm_m.head<2>()), spoke.arm_m.cross(arm_m).z()) /
                          (length_m * spoke.length_m);
        if (turn.x() < min_cosine || !can_be_same(own_[spoke.star], map_[j])) continue;
        votes_.push_back({{spoke.star, j}, turn, variance / square(spoke.length_m), miss / gate});
      }
    }
    // So many mean that the stars here are too dense for their errors to tell anything.
    if (votes_.size() > 10 * kSpokeCount) votes_.clear();
    work_ += votes_.size() * votes_.size() / 16;
  }

  /// Keeps the best seeds, best first, and of each star of the map only one for each turn.
  void offer_seed(std::pair<int, int> hub, const TurnVote& lead, std::vector<PlacementSeed>& seeds) {
    const auto misfit_of = [&lead](const TurnVote& vote) {
      return (vote.turn - lead.turn).squaredNorm() / (6 * (vote.turn_variance + lead.turn_variance));
    };
    // Only the vote that is surest of the turn leads.
    const auto follows = [&](const TurnVote& vote) {
      return vote.turn_variance >= lead.turn_variance && misfit_of(vote) <= 1;
    };
    const double score_to_beat = seeds.size() == kSeedsPerHub ? seeds.back().score : 1;
    if (static_cast<double>(std::ranges::count_if(votes_, follows)) <= score_to_beat) return;

    pairs_.assign({hub, lead.pair});
    double score = 1 - lead.misfit / 2;
    for (const TurnVote& vote : votes_) {
      if (!follows(vote)) continue;
      const auto clashes = [&](const auto& pair) {
        return pair.first == vote.pair.first || pair.second == vote.pair.second;
      };
      if (std::any_of(pairs_.begin(), pairs_.end(), clashes)) continue;
      pairs_.push_back(vote.pair);
      score += 1 - (vote.misfit + misfit_of(vote)) / 2;
    }
    if (pairs_.size() < 3 || score <= score_to_beat) return;
    const auto twin = std::find_if(seeds.begin(), seeds.end(), [&](const PlacementSeed& seed) {
      const auto is_held = [&](const auto& pair) { return std::ranges::count(seed.pairs, pair) > 0; };
      return seed.pairs.front() == hub && std::count_if(pairs_.begin(), pairs_.end(), is_held) >= 3;
    });
    if (twin != seeds.end()) {
      if (twin->score >= score) return;
      seeds.erase(twin);
    }
    const auto is_worse = [&](const PlacementSeed& seed) { return seed.score < score; };
    seeds.insert(std::find_if(seeds.begin(), seeds.end(), is_worse), {score, pairs_});
    if (seeds.size() > kSeedsPerHub) seeds.pop_back();
  }

  std::span<const Star> own_;
  std::span<const Star> map_;
  StarChart chart_;
  double max_turn_rad_;
  std::size_t work_ = 0;
  std::vector<int> near_;
  std::vector<TurnVote> votes_;
  std::vector<std::pair<int, int>> pairs_;
};

/// Whether `other` puts most of the stars that `best` has paired clear of their partners.
bool lies_elsewhere(const Placement& other, const Placement& best, std::span<const Star> own,
                    std::span<const Star> map) {
  std::size_t moved = 0;
  for (const auto& [a, i] : best.pairs) {
    const double miss = (other.T_map_own * own[a].position_m - map[i].position_m).squaredNorm();
    if (miss > square(1.5 * kStarGate) * variance_between(own[a], map[i])) ++moved;
  }
  return 2 * moved > best.pairs.size();
}

}  // namespace

std::optional<Placement> find_constellation(std::span<const Star> own, std::span<const Star> map,
                                            bool knows_heading) {
  const auto is_sound = [](const Star& star) { return std::isfinite(star.position_m.sum() + star.sigma_m); };
  if (own.size() < 3 || map.size() < 3) return {};
  if (!std::ranges::all_of(own, is_sound) || !std::ranges::all_of(map, is_sound)) return {};

  // Neighbours in the list are often neighbours on the ground, and may all lie off the map: stride over them.
  std::size_t stride = own.size() * 38 / 100;
  while (std::gcd(stride, own.size()) != 1) ++stride;
  ConstellationSearch search(own, map, knows_heading);
  std::vector<WeighedPlacement> found;
  int strong_hubs = 0;
  for (std::size_t k = 0; k < std::min(own.size(), kMaxHubs) && !search.is_spent(); ++k) {
    const auto known = std::ssize(found);
    search.try_hub(static_cast<int>(own.size() - 1 - k * stride % own.size()), found);
    const auto is_strong = [](const WeighedPlacement& one) { return one.evidence > kMinEvidence; };
    if (std::any_of(found.begin() + known, found.end(), is_strong) && ++strong_hubs == kEnoughHubs) break;
  }

  const auto best = std::ranges::max_element(found, {}, &WeighedPlacement::evidence);
  if (best == found.end() || best->evidence < kMinEvidence) return {};
  for (const WeighedPlacement& other : found) {
    const bool is_close = other.evidence > std::min(best->evidence - kMinEvidence / 2, best->evidence / 2);
    if (is_close && lies_elsewhere(other.placement, best->placement, own, map)) return {};
  }
  return best->placement;
}

}  // namespace reckon
