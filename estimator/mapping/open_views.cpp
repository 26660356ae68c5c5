#include "estimator/mapping/open_views.hpp"

namespace reckon {
namespace {

/// Several submaps' worth. More can only be of frames that never reached the filter.
constexpr std::size_t kMostWaitingSurfaces = 32;

/// The ties, which come strongest first, that the joint allows and that agree with one another. They are
/// applied to it. Where two are about as strong and contradict each other, the seabed repeats itself, and
/// neither is believed.
std::vector<Tie> apply_consistent(std::vector<Tie> ties, Joint& joint) {
  constexpr double kRivalShare = 0.5;
  std::erase_if(ties, [&joint](const Tie& tie) { return !tie.fits(joint); });
  for (std::size_t k = 0; k < ties.size();) {
    Joint with = joint;
    ties[k].apply(with);
    const auto rest = ties.begin() + static_cast<std::ptrdiff_t>(k);
    const auto misfits =
        std::stable_partition(rest + 1, ties.end(), [&with](const Tie& tie) { return tie.fits(with); });
    const bool has_rival =
        misfits != ties.end() && misfits->record.inliers >= kRivalShare * rest->record.inliers;
    ties.erase(misfits, ties.end());
    if (has_rival) {
      ties.erase(rest);
    } else {
      joint = std::move(with);
      ++k;
    }
  }
  return ties;
}

}  // namespace

void OpenViews::add(SeenSurface seen) {
  if (waiting_.size() == kMostWaitingSurfaces) waiting_.pop_front();
  waiting_.push_back(std::move(seen));
}

std::vector<Sighted> OpenViews::take(const Submap& submap, const DiveKeys& keys) {
  std::vector<Sighted> sighted;
  for (const SubmapView& view : std::span(submap.views).first(submap.view_count)) {
    for (; !waiting_.empty() && waiting_.front().surface.time_ns <= view.stamp_ns; waiting_.pop_front()) {
      if (waiting_.front().surface.time_ns != view.stamp_ns) continue;
      const Footprint footprint(waiting_.front().surface);
      sighted.push_back({keys.landmark(view.key), std::move(waiting_.front()), footprint,
                         submap.baseline_scale, submap.baseline_scale_sigma});
    }
  }
  return sighted;
}

void OpenViews::weigh(Sighted view, Joint& joint, KnownMap& known, const Fetch& fetch, MapperStatus& status) {
  std::vector<Tie> found = find_ties(view, joint, known.level.values, known.patches);
  const auto is_far = [&joint](const Tie& tie) { return !joint.layout.has(tie.patch); };
  if (std::ranges::any_of(found, is_far)) {
    std::vector<MapKey> wanted;
    wanted.reserve(found.size());
    for (const Tie& tie : found) wanted.push_back(tie.patch);
    if (!fetch(joint, wanted)) std::erase_if(found, is_far);
  }
  const std::vector<Tie> kept = apply_consistent(found, joint);
  for (const Tie& tie : kept) known.patches.note_tie(tie.patch);
  ties_.insert(ties_.end(), kept.begin(), kept.end());
  ++status.views;
  status.ties += kept.size();
  status.refused_ties += found.size() - kept.size();

  if (!deserves_patch(view, !kept.empty(), joint, known.patches)) return;
  Patch patch(std::move(view.seen.surface));
  patch.flow_run = view.seen.flow_run;
  patch.sigma_m = std::sqrt(joint.place_covariance(view.key).diagonal().head<3>().maxCoeff());
  known.patches.add(view.key, std::move(patch));
}

void OpenViews::apply(Joint& joint) const {
  if (ties_.empty()) return;
  Quadratic cost;
  for (const Tie& tie : ties_) cost.add(tie.cost(joint.values));
  joint.absorb(std::move(cost), {});
}

std::vector<MapKey> OpenViews::patches() const {
  std::vector<MapKey> keys;
  keys.reserve(ties_.size());
  for (const Tie& tie : ties_) keys.push_back(tie.patch);
  return keys;
}

}  // namespace reckon
