#include "estimator/window/locator.hpp"

#include "estimator/vision/multiview.hpp"

namespace reckon {
namespace {

constexpr int kLeastInliers = 7;
/// With fewer points of known depth, those whose depth is only guessed take part too.
constexpr std::size_t kEnoughWithDepth = 15;
/// The forecast rests on keyframes that have errors of their own, and on the sensors' declared noise.
constexpr double kForecastWidening = 25;
constexpr double kForecastSlackPx = 2;
constexpr double kDisputedChiSquare = 50;

struct SeenPoint {
  const Track* track;
  const Sighting* sighting;
};

class PoseRefiner {
 public:
  PoseRefiner(const WindowProblem& problem, const Tracks& tracks, int frame, const PoseForecast& forecast,
              double tolerance_px)
      : cameras_(problem), frame_(frame), forecast_(forecast.T_oldest_camera), tolerance_px_(tolerance_px) {
    for (const bool needs_depth : {true, false}) {
      if (seen_.size() >= kEnoughWithDepth) break;
      for (const auto& [id, track] : tracks.all()) {
        const Sighting* sighting = track.sighting_in(frame);
        if (sighting != nullptr && track.has_depth() == needs_depth) seen_.push_back({&track, sighting});
      }
    }
    const double slack_rad = kForecastSlackPx * tracks.pixel_rad();
    Eigen::MatrixXd covariance = kForecastWidening * forecast.covariance;
    covariance.diagonal().head(3).array() += square(slack_rad);
    covariance.diagonal().tail(3).array() += square(slack_rad / tracks.scene_inverse_depth());
    information_ = inverse_of(covariance);
  }

  [[nodiscard]] const std::vector<SeenPoint>& seen() const { return seen_; }

  /// Gauss-Newton under Cauchy's loss, which narrows from `reach_px` to the tolerance.
  Located refine(Pose pose, double reach_px) {
    constexpr int kMaxSteps = 10;
    for (int step = 0; step < kMaxSteps; ++step) {
      cameras_.set_pose(frame_, pose);
      Eigen::Matrix<double, 6, 6> H = information_;
      PoseError gradient = information_ * pose_error(pose, forecast_);
      for (const SeenPoint& seen : seen_) {
        const Reprojection r = cameras_.linearise(*seen.track, *seen.sighting);
        const double weight = 1 / (square(reach_px / 2) + r.error_px.squaredNorm());
        H += weight * r.per_pose.transpose().lazyProduct(r.per_pose);
        gradient += weight * r.per_pose.transpose() * r.error_px;
      }
      const auto change = solve_symmetric(H, -gradient);
      if (!change) break;
      pose = moved(pose, *change);
      if (reach_px <= tolerance_px_ && -change->dot(gradient) < 0.3) break;
      reach_px = std::max(tolerance_px_, reach_px / 2);
    }
    cameras_.set_pose(frame_, pose);
    const auto fits = [this](const SeenPoint& seen) {
      return cameras_.error_px(*seen.track, *seen.sighting).norm() < tolerance_px_;
    };
    const PoseError surprise = pose_error(pose, forecast_);
    return {pose, static_cast<int>(std::ranges::count_if(seen_, fits)),
            surprise.dot(information_ * surprise) > kDisputedChiSquare};
  }

  void trust_images_alone() { information_ *= 1e-6; }

 private:
  Cameras cameras_;
  int frame_;
  Pose forecast_;
  double tolerance_px_;
  Eigen::Matrix<double, 6, 6> information_;
  std::vector<SeenPoint> seen_;
};

std::optional<Pose> pose_by_p3p(const std::vector<SeenPoint>& all, double tolerance_rad) {
  std::vector<Vec3> points;
  std::vector<Vec2> image_points;
  for (const auto& [track, sighting] : all) {
    if (track->inverse_depth() <= 0) continue;
    points.emplace_back(track->ray_from(Vec3::Zero()) / track->inverse_depth());
    image_points.push_back(sighting->point);
  }
  if (points.size() < kLeastInliers) return std::nullopt;
  const auto found = locate_camera(points, image_points, tolerance_rad);
  return found ? std::optional(found->T_reference_camera) : std::nullopt;
}

}  // namespace

std::optional<Located> locate_frame(const WindowProblem& problem, const Tracks& tracks, int frame,
                                    const PoseForecast& forecast, double tolerance_px) {
  PoseRefiner refiner(problem, tracks, frame, forecast, tolerance_px);
  const auto count = static_cast<int>(refiner.seen().size());
  if (count < kLeastInliers) return std::nullopt;
  const int enough = std::max(kLeastInliers, count / 4);

  Located best = refiner.refine(forecast.T_oldest_camera, 4 * tolerance_px);
  if (best.inliers < 0.8 * count) {
    if (const auto pose = pose_by_p3p(refiner.seen(), 2 * tolerance_px * tracks.pixel_rad())) {
      Located other = refiner.refine(*pose, 2 * tolerance_px);
      if (other.inliers < enough || other.is_disputed) {
        // A forecast that is plainly wrong must not drag the pose off the points.
        refiner.trust_images_alone();
        other = refiner.refine(*pose, 2 * tolerance_px);
        other.is_disputed = true;
      }
      const bool keeps_forecast = best.inliers >= enough && !best.is_disputed && other.is_disputed;
      if (other.inliers > best.inliers && !keeps_forecast) best = other;
    }
  }
  return best.inliers >= enough ? std::optional(best) : std::nullopt;
}

}  // namespace reckon
