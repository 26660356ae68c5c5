#include "estimator/mapping/earlier_map.hpp"

#include "estimator/mapping/anchoring.hpp"

namespace reckon {

EarlierMap::EarlierMap(SavedMap map, std::size_t patch_bytes) : map_(std::move(map)), patches_(patch_bytes) {
  for (auto& [key, surface] : map_.patches) patches_.add(key, earlier_patch(std::move(surface)));
  map_.patches.clear();
  patches_.make_room(map_.values);
}

SavedMap EarlierMap::take() && {
  for (const auto& [key, patch] : patches_.all()) map_.patches[key] = patch.surface;
  return std::move(map_);
}

void EarlierMap::forget_views() {
  last_T_map_own_.reset();
  found_.reset();
}

void EarlierMap::look_for(const Sighted& view, const Joint& joint) {
  if (found_) return;
  const std::vector<Tie> ties = find_ties_anywhere(view, patches_);
  if (ties.empty()) return;
  const Pose& T_own_view = joint.values.at(view.key).T_world_item;
  const auto placed_by = [&](const Tie& tie) {
    return level_transform(map_.values.at(tie.patch).T_world_item * tie.pose.T_a_b, T_own_view);
  };
  const Pose T_map_own = placed_by(ties[0]);
  const auto agrees = [&](const Pose& other) {
    constexpr double kAgreedRad = 0.15;
    return other.rotation.angularDistance(T_map_own.rotation) < kAgreedRad &&
           (other * T_own_view.translation - T_map_own * T_own_view.translation).norm() <
               view.scale * view.footprint.radius / 2;
  };
  if (!std::ranges::all_of(ties, agrees, placed_by)) {
    last_T_map_own_.reset();
    return;
  }
  if (last_T_map_own_ && agrees(*last_T_map_own_)) found_ = {ties[0], T_map_own};
  last_T_map_own_ = T_map_own;
}

}  // namespace reckon
