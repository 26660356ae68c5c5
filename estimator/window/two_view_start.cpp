#include "estimator/window/two_view_start.hpp"

#include "estimator/geometry/rotation.hpp"
#include "estimator/vision/multiview.hpp"
#include "estimator/window/locator.hpp"

namespace reckon {
namespace {

constexpr std::size_t kLeastPairs = 20;
constexpr std::size_t kMaxCandidates = 3;
/// In an image 640 pixels wide.
constexpr double kLeastParallaxPx = 14;
/// The best answer must cost this much less than any other.
constexpr double kLeastLead = 15;

struct Attempt {
  WindowProblem problem;
  Tracks tracks;
  double cost = 0;
};

/// Sets the two views' points, with `pose` scaled to the window's unit. False if they have no depth.
bool triangulate(Attempt& attempt, const Pose& pose, const WindowPrior& prior, double tolerance_px) {
  WindowProblem& problem = attempt.problem;
  const double scene = attempt.tracks.scene_inverse_depth();
  // Close enough for the first fit, which is then scaled.
  const double trial_length = 0.05 / scene;
  problem.poses.back() = {pose.rotation, trial_length * pose.translation};
  const Cameras cameras(problem);
  std::vector<double> inverse_depths;
  for (auto& [id, track] : attempt.tracks.all()) {
    const Sighting* first = track.sighting_in(problem.first_frame);
    const Sighting* last = track.sighting_in(problem.newest_frame());
    track.remembers_depth = false;
    track.inverse_depth_sigma = 1e9;
    if (first == nullptr || last == nullptr) continue;
    ScenePoint pair{Mat3::Identity(), Vec3::Zero(),   {first->point.x(), first->point.y(), scene}, scene,
                    100 * scene,      {*first, *last}};
    const PointFit fit = fit_point(pair, cameras, problem.sigma_px);
    if (fit.worst_px > tolerance_px || pair.inverse_depth() <= 0) continue;
    track.R_oldest_host = pair.R_oldest_host;
    track.host_position = pair.host_position;
    track.coordinates = pair.coordinates;
    track.remembers_depth = true;
    inverse_depths.push_back(pair.inverse_depth());
  }
  if (inverse_depths.size() < kLeastPairs) return false;
  const double median = median_of(inverse_depths);
  const double length = known_baseline(prior).value_or(trial_length * median / scene);
  problem.poses.back().translation = length * pose.translation;
  for (auto& [id, track] : attempt.tracks.all()) {
    if (!track.remembers_depth) continue;
    track.guess = track.coordinates.z() *= trial_length / length;
    track.guess_sigma = std::max(track.guess, median * trial_length / length);
    problem.points.push_back(&track);
  }
  return true;
}

bool try_candidate(Attempt& attempt, const Pose& pose, const WindowPrior& prior, ReducedSystem& system,
                   double tolerance_px) {
  WindowProblem& problem = attempt.problem;
  problem.points.clear();
  if (!triangulate(attempt, pose, prior, tolerance_px)) return false;
  const Pose last = problem.poses.back();
  std::vector<Vec3> shifts(problem.count(), Vec3::Zero());
  shifts.back() = last.translation;
  for (int k = 1; k + 1 < problem.count(); ++k) {
    const double share = to_seconds(prior.frames[k].time_ns - prior.frames[0].time_ns) /
                         to_seconds(prior.frames[prior.count - 1].time_ns - prior.frames[0].time_ns);
    const PoseForecast between{{exp_rotation(share * log_rotation(last.rotation)), share * last.translation},
                               Eigen::Matrix<double, 6, 6>::Identity()};
    const auto located =
        locate_frame(problem, attempt.tracks, problem.first_frame + k, between, 3 * tolerance_px);
    problem.poses[k] = located ? located->T_oldest_camera : between.T_oldest_camera;
    shifts[k] = problem.poses[k].translation;
  }
  set_prior(problem, prior, shifts);
  problem.baseline = UnitBaseline{problem.newest_frame(), last.translation};
  attempt.cost = solve_window(problem, system, {15, 1e-4});

  // So that an answer cannot win by explaining fewer points.
  const double outlier_cost = huber_loss(square(tolerance_px / problem.sigma_px));
  for (auto& [id, track] : attempt.tracks.all()) {
    if (!std::exchange(track.remembers_depth, false) || track.inverse_depth() <= 0) {
      attempt.cost += outlier_cost + track.frame_count();
    }
  }
  const Quat R_oldest_newest = problem.poses.back().rotation;
  return std::isfinite(attempt.cost) &&
         attempt.tracks.parallax_px(problem.first_frame, problem.newest_frame(), R_oldest_newest) >=
             kLeastParallaxPx;
}

bool are_alike(const Pose& one, const Pose& other) {
  return one.rotation.angularDistance(other.rotation) < 0.01 &&
         one.translation.normalized().dot(other.translation.normalized()) > 0.98;
}

}  // namespace

bool place_at_rest(WindowProblem& problem, const Tracks& tracks, double tolerance_px) {
  constexpr double kAtRestPx = 2.5;
  for (int k = 1; k < problem.count(); ++k) {
    PoseForecast turned{{problem.prior_poses[k].rotation, Vec3::Zero()},
                        Eigen::Matrix<double, 6, 6>::Identity()};
    turned.covariance.bottomRightCorner<3, 3>().setZero();
    const int frame = problem.first_frame + k;
    const auto located = locate_frame(problem, tracks, frame, turned, tolerance_px);
    if (!located || located->is_disputed ||
        tracks.parallax_px(problem.first_frame, frame, located->T_oldest_camera.rotation) > kAtRestPx) {
      return false;
    }
    problem.poses[k] = located->T_oldest_camera;
  }
  return true;
}

std::optional<double> known_baseline(const WindowPrior& prior) {
  const Vec3& shift = prior.frames[prior.count - 1].T_oldest_camera.translation;
  const int at = window_error_index(prior.count - 1) + 3;
  const double variance = prior.covariance.diagonal().segment<3>(at).maxCoeff();
  return variance < square(0.3) * shift.squaredNorm() ? std::optional(shift.norm()) : std::nullopt;
}

bool start_from_two_views(WindowProblem& problem, Tracks& tracks, const WindowPrior& prior,
                          ReducedSystem& system, double tolerance_px) {
  std::vector<Vec2> first;
  std::vector<Vec2> last;
  for (const auto& [id, track] : tracks.all()) {
    const Sighting* from = track.sighting_in(problem.first_frame);
    const Sighting* to = track.sighting_in(problem.newest_frame());
    if (from == nullptr || to == nullptr) continue;
    first.push_back(from->point);
    last.push_back(to->point);
  }
  if (first.size() < kLeastPairs) return false;

  std::vector<Attempt> attempts;
  attempts.reserve(kMaxCandidates);  // Each problem points into its own tracks.
  for (const RobustPose& candidate : relative_poses(first, last, tolerance_px * tracks.pixel_rad())) {
    const Pose& pose = candidate.T_reference_camera;
    if (attempts.size() == kMaxCandidates) break;
    if (tracks.parallax_px(problem.first_frame, problem.newest_frame(), pose.rotation) < kLeastParallaxPx)
      continue;
    attempts.push_back({problem, tracks});
    if (!try_candidate(attempts.back(), pose, prior, system, tolerance_px)) attempts.pop_back();
  }
  if (attempts.empty()) return false;
  Attempt& best = *std::ranges::min_element(attempts, {}, &Attempt::cost);
  for (const Attempt& other : attempts) {
    if (other.cost < best.cost + kLeastLead &&
        !are_alike(other.problem.poses.back(), best.problem.poses.back())) {
      return false;
    }
  }
  problem = std::move(best.problem);
  problem.points.clear();
  tracks = std::move(best.tracks);
  return true;
}

}  // namespace reckon
