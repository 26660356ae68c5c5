#include "estimator/mapping/patch_store.hpp"

namespace reckon {

Footprint::Footprint(const LocalSurface& surface) {
  const auto count = static_cast<double>(std::max<std::size_t>(surface.points.size(), 1));
  for (const SurfacePoint& point : surface.points) centroid += point.position_m.cast<double>() / count;
  for (const SurfacePoint& point : surface.points)
    radius += 2 * (point.position_m.cast<double>() - centroid).squaredNorm() / count;
  radius = std::sqrt(radius);
}

Patch earlier_patch(LocalSurface surface) {
  // About what a fix is good for. A saved map does not say.
  constexpr double kEarlierSigmaM = 1;
  Patch patch(std::move(surface));
  patch.is_earlier = true;
  patch.sigma_m = kEarlierSigmaM;
  return patch;
}

LocalSurface scaled(LocalSurface surface, double scale) {
  surface.baseline_m *= scale;
  for (SurfacePoint& point : surface.points) point.position_m *= static_cast<float>(scale);
  return surface;
}

void PatchStore::add(MapKey key, Patch patch) {
  std::vector<SurfacePoint>& points = patch.surface.points;
  points.resize(std::min(points.size(), kMaxPoints));
  points.shrink_to_fit();
  patches_.insert_or_assign(key, std::move(patch));
}

void PatchStore::note_tie(MapKey key) {
  if (const auto found = patches_.find(key); found != patches_.end()) ++found->second.ties;
}

std::size_t PatchStore::bytes() const {
  std::size_t sum = 0;
  for (const auto& entry : patches_)
    sum += sizeof(entry) + sizeof(SurfacePoint) * entry.second.surface.points.size();
  return sum;
}

std::size_t PatchStore::make_room(const MapValues& values) {
  if (bytes() <= capacity_bytes_) return 0;
  std::vector<std::pair<MapKey, Vec3>> centres;
  for (const auto& [key, patch] : patches_) {
    if (const auto value = values.find(key); value != values.end())
      centres.emplace_back(key, value->second.T_world_item * patch.footprint.centroid);
  }
  std::size_t gone = 0;
  for (; bytes() > capacity_bytes_ && centres.size() > 1; ++gone) {
    std::tuple<double, std::size_t, std::size_t> closest(INFINITY, 0, 1);
    for (std::size_t later = 1; later < centres.size(); ++later) {
      for (std::size_t earlier = 0; earlier < later; ++earlier)
        closest = std::min(closest,
                           {(centres[later].second - centres[earlier].second).squaredNorm(), earlier, later});
    }
    const auto [squared_m2, earlier, later] = closest;
    const bool keeps_later =
        patches_.at(centres[later].first).ties > patches_.at(centres[earlier].first).ties;
    const auto leaving = centres.begin() + static_cast<std::ptrdiff_t>(keeps_later ? earlier : later);
    patches_.erase(leaving->first);
    centres.erase(leaving);
  }
  return gone;
}

void PatchStore::keep_only(const MapValues& values) {
  std::erase_if(patches_, [&values](const auto& entry) { return !values.contains(entry.first); });
}

}  // namespace reckon
