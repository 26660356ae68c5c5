#include "estimator/window/sonar_patches.hpp"

#include <utility>

#include "estimator/window/patch_fit.hpp"
#include "estimator/window/range_error.hpp"
#include "estimator/window/tracks.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxRemembered = 4000;
constexpr double kMemoryS = 30;
constexpr std::size_t kMaxRuns = 256;
constexpr std::size_t kMaxRunBeams = 48;
/// A patch reaches this far to each side of its middle beam.
constexpr double kPatchRad = 0.24;
/// A run of this length, √3 radii, meets a tube's curved wall as far out, on average, as the patch's points
/// do.
constexpr double kRunRad = 1.73 * kPatchRad;
/// How far along the beam its points may be, as a share of the range, beyond the doubt about the scale.
constexpr double kPatchDepthShare = 0.25;
/// How far a remembered point drifts as the window moves on, as a share of the way.
constexpr double kDriftShare = 0.003;

}  // namespace

void SonarPatches::note_frame(TimeNs time_ns, const WindowProblem& problem, int keyframe) {
  if (!has_sonar_) return;
  now_ns_ = time_ns;
  placer_.note_frame(time_ns, problem, keyframe);
  while (const auto beam = placer_.next(problem)) extend_runs(problem, *beam);
}

void SonarPatches::extend_runs(const WindowProblem& problem, const PatchBeam& beam) {
  if (!open_run_.empty()) {
    const PatchBeam& first = open_run_.front();
    const Pose T_first_beam = problem.pose(first.frame).inverse() * problem.pose(beam.frame);
    const double swept_rad = (T_first_beam.rotation * beam.direction - first.direction).norm();
    const double moved_m = problem.scale * (T_first_beam * beam.camera - first.camera).norm();
    if (open_run_.size() == kMaxRunBeams || std::max(swept_rad, moved_m / beam.range_m) > kRunRad) {
      runs_.push_back({std::exchange(open_run_, {})});
    }
  }
  open_run_.push_back(beam);
  if (runs_.size() > kMaxRuns) {
    dropped_ += runs_.front().beams.size();
    runs_.pop_front();
  }
}

void SonarPatches::remember(int keyframe, const Vec3& position, const Vec3& error) {
  if (!has_sonar_) return;
  points_.push_back({now_ns_, keyframe, position, error});
  if (points_.size() > kMaxRemembered) points_.pop_front();
}

void SonarPatches::match(WindowProblem& problem, double scale_sigma) {
  while (!points_.empty() && to_seconds(now_ns_ - points_.front().time_ns) > kMemoryS) points_.pop_front();
  if (runs_.empty()) return;
  std::vector<Vec3> places;
  places.reserve(points_.size());
  for (const Remembered& point : points_) places.push_back(problem.pose(point.keyframe) * point.position);
  for (Run& run : runs_) {
    if (std::exchange(run.tried, true) && run.beams.front().frame != problem.first_frame) continue;
    auto patch = patch_for(run, problem, scale_sigma, places);
    if (!patch) continue;
    used_ += patch->beams.size();
    rejected_ += run.beams.size() - patch->beams.size();
    run.beams.clear();
    if (!patch->beams.empty()) problem.patches.push_back(std::move(*patch));
  }
  std::erase_if(runs_, [](const Run& run) { return run.beams.empty(); });
  std::size_t kept = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (!std::isnan(places[k].x())) points_[kept++] = points_[k];
  }
  points_.resize(kept);
}

std::optional<Patch> SonarPatches::patch_for(const Run& run, const WindowProblem& problem, double scale_sigma,
                                             std::vector<Vec3>& places) {
  std::vector<double> ranges_m;
  for (const PatchBeam& beam : run.beams) ranges_m.push_back(beam.range_m);
  const double range_m = median_of(ranges_m);
  const PatchBeam& middle = run.beams[run.beams.size() / 2];
  const Pose& T_middle = problem.pose(middle.frame);
  const Vec3 camera = T_middle * middle.camera;
  const Vec3 arm_m = T_middle.rotation * middle.arm_m;
  const Vec3 direction = T_middle.rotation * middle.direction;

  // In a cone about the beam, not a ball about the return, which would favour the points that agree with it.
  const double depth_factor = 1 + kPatchDepthShare + 3 * scale_sigma / problem.scale;
  std::vector<PatchPoint> points;
  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < places.size(); ++k) {
    const Vec3 from_head_m = problem.scale * (places[k] - camera) - arm_m;
    const double along_m = from_head_m.dot(direction);
    if (!(along_m * depth_factor > range_m && along_m < depth_factor * range_m) ||
        from_head_m.squaredNorm() > (1 + square(kPatchRad)) * square(along_m)) {
      continue;
    }
    points.push_back({from_head_m + arm_m,
                      problem.scale * (problem.pose(points_[k].keyframe).rotation * points_[k].error)});
    chosen.push_back(k);
  }
  const auto plane = fit_patch(std::move(points), direction);
  if (!plane) return std::nullopt;
  for (const std::size_t k : chosen) places[k].x() = NAN;

  const int anchor = points_[chosen[chosen.size() / 2]].keyframe;
  const Pose T_anchor_oldest = problem.pose(anchor).inverse();
  const Vec3 from_head_m = plane->centroid_m - arm_m;
  const double aside_m = (from_head_m - from_head_m.dot(direction) * direction).norm();
  Patch patch{anchor, T_anchor_oldest * Vec3(camera + plane->centroid_m / problem.scale),
              T_anchor_oldest.rotation * plane->normal, 0,
              std::hypot(plane->offset_sigma_m, plane->slope_sigma * aside_m, kDriftShare * range_m)};

  // False echoes stand out from the run's other beams, whatever the scale.
  std::vector<double> errors_m;
  for (const PatchBeam& beam : run.beams) errors_m.push_back(range_error_m(problem, patch, beam));
  std::vector<double> sorted_m = errors_m;
  const double usual_m = median_of(sorted_m);
  const double surface_m = std::hypot(plane->roughness_m, plane->slope_sigma * kPatchRad * range_m / 2);
  for (std::size_t k = 0; k < run.beams.size(); ++k) {
    PatchBeam beam = run.beams[k];
    beam.sigma_m = std::hypot(beam.sigma_m, surface_m / plane->normal.dot(direction));
    if (std::abs(errors_m[k] - usual_m) < 4 * beam.sigma_m) patch.beams.push_back(beam);
  }
  // The offset has no robust loss of its own, so a patch that disagrees is given the weight of one.
  const double expected_m = std::hypot(patch.offset_sigma_m, scale_sigma / problem.scale * range_m);
  patch.offset_sigma_m /= std::sqrt(huber_weight(square(usual_m / expected_m)));
  return patch;
}

void SonarPatches::leave_oldest(const WindowProblem& problem) {
  const int oldest = problem.first_frame;
  const Pose T_next_oldest = problem.poses[1].inverse();
  for (Remembered& point : points_) {
    if (point.keyframe != oldest) continue;
    point = {point.time_ns, oldest + 1, T_next_oldest * point.position, T_next_oldest.rotation * point.error};
  }
  for (; !runs_.empty() && runs_.front().beams.front().frame == oldest; runs_.pop_front()) {
    dropped_ += runs_.front().beams.size();
  }
  if (!open_run_.empty() && open_run_.front().frame == oldest)
    dropped_ += std::exchange(open_run_, {}).size();
}

void SonarPatches::clear() {
  for (const Run& run : runs_) dropped_ += run.beams.size();
  dropped_ += open_run_.size();
  runs_.clear();
  open_run_.clear();
  points_.clear();
  placer_.forget_frames();
}

void SonarPatches::count_beams(WindowUpdate& update) {
  update.beams_used = std::exchange(used_, 0);
  update.beams_rejected = std::exchange(rejected_, 0);
  update.beams_dropped = std::exchange(dropped_, 0) + placer_.take_dropped();
}

}  // namespace reckon
