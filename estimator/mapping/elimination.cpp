#include "estimator/mapping/elimination.hpp"

#include <queue>
#include <set>
#include <utility>

namespace reckon {
namespace {

/// Decides which two costs to join next. Each result takes the next number.
class JoinOrder {
 public:
  explicit JoinOrder(std::span<const MapKey> kept) : kept_(kept.begin(), kept.end()) {}

  void enter(const Layout& layout) {
    for (const MapKey key : layout.keys()) holders_[key].insert(layouts_.size());
    layouts_.push_back(layout);
    is_gone_.push_back(false);
  }

  /// The variables that only this cost has.
  std::vector<MapKey> take_private(std::size_t cost) {
    std::vector<MapKey> own;
    std::vector<MapKey> shared;
    for (const MapKey key : layouts_[cost].keys()) {
      (holders_[key].size() == 1 && !kept_.contains(key) ? own : shared).push_back(key);
    }
    layouts_[cost] = layouts_[cost].part(shared);
    return own;
  }

  /// Offers to join a cost with each earlier one that it shares a variable with.
  void offer(std::size_t cost) {
    std::map<std::size_t, int> saved;
    for (const MapKey key : layouts_[cost].keys()) {
      const std::set<std::size_t>& holders = holders_[key];
      const int times = holders.size() == 2 && !kept_.contains(key) ? 2 : 1;
      for (const std::size_t other : holders) {
        if (other < cost) saved[other] += times * layouts_[cost].size_of(key);
      }
    }
    for (const auto& [other, size] : saved)
      offers_.emplace(layouts_[cost].size() + layouts_[other].size() - size, other, cost);
  }

  std::optional<std::pair<std::size_t, std::size_t>> take_pair() {
    for (; !offers_.empty(); offers_.pop()) {
      const auto [size, one, other] = offers_.top();
      if (is_gone_[one] || is_gone_[other]) continue;
      for (const std::size_t cost : {one, other}) {
        is_gone_[cost] = true;
        for (const MapKey key : layouts_[cost].keys()) holders_[key].erase(cost);
      }
      return std::pair(one, other);
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_gone(std::size_t cost) const { return is_gone_[cost]; }

 private:
  using Offer = std::tuple<int, std::size_t, std::size_t>;

  std::set<MapKey> kept_;
  std::vector<Layout> layouts_;
  std::vector<bool> is_gone_;
  std::map<MapKey, std::set<std::size_t>> holders_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
};

/// Copying and bookkeeping cost about as much for each entry as eliminating this many variables.
constexpr double kOverheadVariables = 40;

}  // namespace

Elimination::Elimination(std::vector<Quadratic> costs, std::span<const MapKey> kept) {
  JoinOrder order(kept);
  const auto eliminate = [&](std::size_t cost, const std::vector<MapKey>& keys) {
    const double entries = square(costs[cost].layout.size());
    fronts_.push_back({costs[cost].eliminate(keys)});
    work_ += entries * (fronts_.back().conditional.own.size() + kOverheadVariables);
  };
  for (const Quadratic& cost : costs) order.enter(cost.layout);
  for (std::size_t cost = 0; cost < costs.size(); ++cost) eliminate(cost, order.take_private(cost));
  for (std::size_t cost = 0; cost < costs.size(); ++cost) order.offer(cost);

  const auto join_into_last = [&](std::size_t cost) {
    costs.back().add(std::exchange(costs[cost], {}));
    fronts_[cost].parent = costs.size() - 1;
  };
  while (const auto pair = order.take_pair()) {
    costs.emplace_back();
    join_into_last(pair->first);
    join_into_last(pair->second);
    order.enter(costs.back().layout);
    eliminate(costs.size() - 1, order.take_private(costs.size() - 1));
    order.offer(costs.size() - 1);
  }
  costs.emplace_back();
  for (std::size_t cost = 0; cost + 1 < costs.size(); ++cost) {
    if (!order.is_gone(cost)) join_into_last(cost);
  }
  eliminate(costs.size() - 1, {kept.begin(), kept.end()});
}

double Elimination::step(MapValues& values) const {
  std::map<MapKey, Vector> steps;
  double largest_turn_rad = 0;
  for (std::size_t front = fronts_.size(); front-- > 0;) {
    const Conditional& conditional = fronts_[front].conditional;
    Vector given(conditional.given.size());
    for (const MapKey key : conditional.given.keys()) {
      given.segment(conditional.given.index_of(key), conditional.given.size_of(key)) = steps.at(key);
    }
    const Vector own = conditional.step + conditional.gain.lazyProduct(given);
    for (const MapKey key : conditional.own.keys()) {
      const Vector& step = steps[key] =
          own.segment(conditional.own.index_of(key), conditional.own.size_of(key));
      MapValue& value = values.at(key);
      move_value(value, step.data());
      if (value.is_vehicle) largest_turn_rad = std::max(largest_turn_rad, step.head<3>().norm());
    }
  }
  return largest_turn_rad;
}

Joint Elimination::kept(const MapValues& values) const {
  const Conditional& root = fronts_.back().conditional;
  Joint joint{root.own, {}, inverse_positive(root.information)};
  for (const MapKey key : root.own.keys()) joint.values[key] = values.at(key);
  return joint;
}

std::map<MapKey, Mat3> Elimination::landmark_covariances() const {
  std::map<MapKey, Mat3> found;
  // For each front, that of its given variables, which its parent fills in.
  std::vector<Matrix> given(fronts_.size());
  std::vector<std::vector<std::size_t>> children(fronts_.size());
  for (std::size_t front = 0; front + 1 < fronts_.size(); ++front)
    children[fronts_[front].parent].push_back(front);
  for (std::size_t front = fronts_.size(); front-- > 0;) {
    const Conditional& conditional = fronts_[front].conditional;
    const Matrix cross = product(conditional.gain, given[front]);
    const Matrix own =
        inverse_positive(conditional.information) + product(cross, conditional.gain.transpose());
    Layout layout = conditional.own;
    for (const MapKey key : conditional.own.keys()) {
      if (layout.size_of(key) == 3) found[key] = own.block<3, 3>(layout.index_of(key), layout.index_of(key));
    }
    for (const MapKey key : conditional.given.keys()) layout.add(key, conditional.given.size_of(key));
    Matrix all(layout.size(), layout.size());
    all.topLeftCorner(own.rows(), own.cols()) = own;
    all.topRightCorner(cross.rows(), cross.cols()) = cross;
    all.bottomLeftCorner(cross.cols(), cross.rows()) = cross.transpose();
    all.bottomRightCorner(cross.cols(), cross.cols()) = std::exchange(given[front], {});
    for (const std::size_t child : children[front]) {
      const std::vector<int> indices = layout.indices_of(fronts_[child].conditional.given);
      given[child] = gather(all, indices, indices);
    }
  }
  return found;
}

}  // namespace reckon
