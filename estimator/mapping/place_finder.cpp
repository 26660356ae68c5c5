#include "estimator/mapping/place_finder.hpp"

#include "estimator/surface/registration.hpp"

namespace reckon {
namespace {

constexpr std::size_t kLeastSurfacePoints = 20;
constexpr std::size_t kLeastPatchPoints = 40;
constexpr double kLeastPatchCoverage = 0.15;
/// A new patch lies this many of its radii from the others, or looks at the ground from this far round.
constexpr double kPatchSpacing = 0.6;
constexpr double kPatchTurnRad = 0.3;
constexpr double kUntiedSpacingShare = 0.3;

/// Descriptors do not match across a wider angle.
constexpr double kMostTurnRad = 1.2;
constexpr double kReachSigmas = 6;
/// For each view, so many are compared by likeness, and so many of those registered.
constexpr std::size_t kMostCompared = 60;
constexpr std::size_t kMostRegistered = 6;
/// The window has said all there is to say of a patch that optical flow has followed for less than this.
constexpr double kFollowedS = 4;

using Ranked = std::vector<std::pair<double, MapKey>>;

void keep_least(Ranked& ranked, std::size_t count) {
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), count));
}

/// How the ground of a view and of a patch lie to each other.
struct Apart {
  Apart(const Sighted& view, const Pose& T_world_view, const Patch& patch, const Pose& T_world_patch)
      : distance_m((T_world_view * Vec3(view.scale * view.footprint.centroid) -
                    T_world_patch * Vec3((patch.is_earlier ? 1 : view.scale) * patch.footprint.centroid))
                       .norm()),
        turn_rad(std::acos(std::clamp(
            (T_world_patch.rotation.conjugate() * T_world_view.rotation * Vec3::UnitZ()).z(), -1.0, 1.0))) {}

  double distance_m;
  double turn_rad;
};

bool is_known_to_filter(const Sighted& view, const Patch& patch) {
  const TimeNs patch_ns = patch.surface.time_ns;
  return !patch.is_earlier && (patch_ns == view.seen.bridged_from_ns ||
                               (patch.flow_run == view.seen.flow_run &&
                                to_seconds(view.seen.surface.time_ns - patch_ns) < kFollowedS));
}

std::optional<Tie> tie_to(const Sighted& view, MapKey key, const Patch& patch) {
  const LocalSurface& surface = view.seen.surface;
  const auto found = patch.is_earlier ? register_surfaces(patch.surface, scaled(surface, view.scale))
                                      : register_surfaces(patch.surface, surface);
  if (!found) return std::nullopt;
  const double scale = patch.is_earlier ? 1 : view.scale;
  Tie tie{key,
          view.key,
          found->pose,
          {patch.is_earlier ? kNever : patch.surface.time_ns, surface.time_ns, found->inliers,
           scale * found->median_residual_m}};
  Vec3& shift_m = tie.pose.T_a_b.translation;
  shift_m *= scale;
  tie.pose.covariance.bottomRows<3>() *= scale;
  tie.pose.covariance.rightCols<3>() *= scale;
  tie.pose.covariance.bottomRightCorner<3, 3>() += square(view.scale_sigma) * shift_m * shift_m.transpose();
  return tie;
}

std::vector<Tie> register_likeliest(const Sighted& view, Ranked ranked, const PatchStore& patches) {
  if (view.seen.surface.points.size() < kLeastSurfacePoints) return {};
  if (ranked.size() > kMostRegistered) {
    for (auto& [rank, key] : ranked) rank = -likeness(patches.all().at(key).surface, view.seen.surface);
    keep_least(ranked, kMostRegistered);
  }
  std::vector<Tie> ties;
  for (const auto& [rank, key] : ranked) {
    if (const auto tie = tie_to(view, key, patches.all().at(key))) ties.push_back(*tie);
  }
  std::ranges::stable_sort(ties, std::greater(), [](const Tie& tie) { return tie.record.inliers; });
  return ties;
}

}  // namespace

std::vector<Tie> find_ties(const Sighted& view, const Joint& joint, const MapValues& values,
                           const PatchStore& patches) {
  const Pose& T_world_view = joint.values.at(view.key).T_world_item;
  const Eigen::Vector4d own_variances = joint.place_covariance(view.key).diagonal();
  Ranked near;
  for (const auto& [key, patch] : patches.all()) {
    if (is_known_to_filter(view, patch)) continue;
    const bool is_in_joint = joint.layout.has(key);
    double sigma_m = std::sqrt(own_variances.head<3>().maxCoeff() + square(patch.sigma_m));
    double sigma_rad = std::sqrt(own_variances[3]);
    if (is_in_joint) {
      const Eigen::Matrix<double, 6, 1> variances =
          relative_covariance(joint, key, view.key).diagonal().cwiseAbs();
      sigma_rad = std::sqrt(variances.head<3>().maxCoeff());
      sigma_m = std::sqrt(variances.tail<3>().maxCoeff());
    }
    const Apart apart(view, T_world_view, patch, (is_in_joint ? joint.values : values).at(key).T_world_item);
    const double reach_m = view.scale * (view.footprint.radius + patch.footprint.radius) +
                           kReachSigmas * (sigma_m + sigma_rad * view.footprint.centroid.norm());
    if (apart.distance_m < reach_m && apart.turn_rad < kMostTurnRad + kReachSigmas * sigma_rad)
      near.emplace_back(apart.distance_m, key);
  }
  keep_least(near, kMostCompared);
  return register_likeliest(view, std::move(near), patches);
}

std::vector<Tie> find_ties_anywhere(const Sighted& view, const PatchStore& patches) {
  Ranked all;
  for (const auto& entry : patches.all()) all.emplace_back(0, entry.first);
  return register_likeliest(view, std::move(all), patches);
}

bool deserves_patch(const Sighted& view, bool is_tied, const Joint& joint, const PatchStore& patches) {
  const LocalSurface& surface = view.seen.surface;
  if (surface.points.size() < kLeastPatchPoints || surface.coverage < kLeastPatchCoverage) return false;
  const double share = is_tied ? 1 : kUntiedSpacingShare;
  return std::ranges::none_of(joint.values, [&](const auto& entry) {
    const auto patch = patches.all().find(entry.first);
    if (patch == patches.all().end()) return false;
    const Apart apart(view, joint.values.at(view.key).T_world_item, patch->second, entry.second.T_world_item);
    return apart.distance_m < share * kPatchSpacing * view.scale * view.footprint.radius &&
           apart.turn_rad < share * kPatchTurnRad;
  });
}

}  // namespace reckon
