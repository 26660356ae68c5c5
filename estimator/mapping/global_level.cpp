#include "estimator/mapping/global_level.hpp"

#include <stdexcept>

#include "estimator/mapping/anchoring.hpp"

namespace reckon {
namespace {

/// A joined map keeps a vehicle for each of its links, and takes no more links than this.
constexpr std::size_t kMaxJoinedVehicles = 8;
/// The costs are linear in all but the turns, so after a step that turns less than this the next would do
/// nothing.
constexpr double kSettledTurnRad = 0.02;

std::set<MapKey> vehicles_of(const LocalMap& map) {
  std::set<MapKey> keys;
  for (std::size_t k = 0; k < map.keys.size(); ++k) {
    if (map.means[k].is_vehicle && !map.means[k].is_view()) keys.insert(map.keys[k]);
  }
  return keys;
}

/// Round-off in the strong links can outweigh a very weak one, as across a break. The equations are then
/// damped, which shortens the step and leaves the solution as it is.
Elimination eliminate_all(const GlobalLevel& level, std::span<const MapKey> kept) {
  constexpr double kMostDamping = 1e-5;
  for (double damping = 0;; damping = std::max(100 * damping, 1e-12)) {
    std::vector<Quadratic> costs;
    for (const auto& [number, map] : level.maps())
      costs.emplace_back(cost_of(map, level.values)).H.diagonal() *= 1 + damping;
    try {
      return {std::move(costs), kept};
    } catch (const std::domain_error&) {
      if (damping > kMostDamping) throw;
    }
  }
}

}  // namespace

std::size_t GlobalLevel::add(LocalMap map) {
  for (const MapKey key : map.keys) holders_[key].insert(next_number_);
  maps_[next_number_] = std::move(map);
  return next_number_++;
}

std::set<MapKey> GlobalLevel::landmarks_of(std::size_t number) const {
  const LocalMap& map = maps_.at(number);
  std::set<MapKey> keys;
  for (std::size_t k = 0; k < map.keys.size(); ++k) {
    if (!map.means[k].is_vehicle || patches.contains(map.keys[k])) keys.insert(map.keys[k]);
  }
  return keys;
}

LocalMap GlobalLevel::take(std::size_t number) {
  LocalMap map = std::move(maps_.extract(number).mapped());
  for (const MapKey key : map.keys) holders_[key].erase(number);
  return map;
}

void GlobalLevel::rename(MapKey from, MapKey to) {
  for (const std::size_t number : holders_[from]) {
    std::ranges::replace(maps_.at(number).keys, from, to);
    holders_[to].insert(number);
  }
  holders_.erase(from);
  values.erase(from);
}

std::optional<std::size_t> GlobalLevel::join(std::size_t number, MapKey newest, const Settings& settings) {
  const std::set<MapKey> landmarks = landmarks_of(number);
  // A patch has twice a point's errors.
  const int most_landmarks = settings.max_joined_landmarks / (patches.empty() ? 1 : 2);
  std::map<std::size_t, std::size_t> shared;
  for (const MapKey key : landmarks) {
    for (const std::size_t other : holders_.at(key)) shared[other] += other != number ? 1 : 0;
  }
  std::optional<std::size_t> best;
  for (const auto& [other, count] : shared) {
    const std::size_t theirs = landmarks_of(other).size();
    std::set<MapKey> vehicles = vehicles_of(maps_.at(other));
    vehicles.merge(vehicles_of(maps_.at(number)));
    if (count > (best ? shared.at(*best) : 0) && vehicles.size() <= kMaxJoinedVehicles &&
        static_cast<double>(count) >=
            settings.join_share * static_cast<double>(std::min(landmarks.size(), theirs)) &&
        static_cast<int>(landmarks.size() + theirs - count) <= most_landmarks) {
      best = other;
    }
  }
  if (!best) return std::nullopt;

  const LocalMap later = take(number);
  Quadratic cost = cost_of(take(*best), values);
  cost.add(cost_of(later, values));
  std::vector<MapKey> inner;
  std::optional<MapKey> anchor;
  for (const MapKey key : cost.layout.keys()) {
    if (!values.at(key).is_vehicle || patches.contains(key) || views_going_on.contains(key)) continue;
    if (holders_.at(key).empty() && key != newest) {
      inner.push_back(key);
    } else if (!anchor && !values.at(key).is_view()) {
      anchor = key;
    }
  }
  cost.eliminate(inner);
  for (const MapKey key : inner) {
    holders_.erase(key);
    values.erase(key);
  }
  return add(local_map_of(cost, values, anchor.value_or(newest)));
}

GlobalLevel::Solution GlobalLevel::solve(std::span<const MapKey> kept, int max_iterations) {
  for (double work = 0;;) {
    Elimination elimination = eliminate_all(*this, kept);
    work += elimination.work();
    if (elimination.step(values) < kSettledTurnRad || --max_iterations == 0)
      return {std::move(elimination), work};
  }
}

void GlobalLevel::release_all(const std::array<bool, 3>& released) {
  for (auto& entry : maps_) release(entry.second, released);
}

}  // namespace reckon
