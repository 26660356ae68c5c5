#include "app/evaluate/score.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

namespace reckon {
namespace {

constexpr TimeNs kMaxGapNs = 2'000'000'000;
constexpr TimeNs kOnPoseNs = 1'000'000;
/// Stamps in seconds carry this much rounding.
constexpr TimeNs kStampRoundingNs = 500;

struct MatchedPoint {
  Vec3 truth;
  Vec3 found;
};

std::optional<Vec3> interpolate(const StampedPose& before, const StampedPose& after, TimeNs time_ns) {
  const TimeNs gap_ns = after.time_ns - before.time_ns;
  const bool on_a_pose =
      std::min(std::abs(time_ns - before.time_ns), std::abs(time_ns - after.time_ns)) < kOnPoseNs;
  const bool between =
      before.time_ns < time_ns && time_ns < after.time_ns && gap_ns <= kMaxGapNs + kStampRoundingNs;
  if (!on_a_pose && !between) return std::nullopt;
  const double share =
      gap_ns > 0 ? std::clamp(to_seconds(time_ns - before.time_ns) / to_seconds(gap_ns), 0.0, 1.0) : 0;
  return (1 - share) * before.T_world_body.translation + share * after.T_world_body.translation;
}

/// Umeyama's least-squares fit of the found points to the true ones.
void align_points(std::vector<MatchedPoint>& points, const ScoreOptions& options) {
  MatchedPoint mean{Vec3::Zero(), Vec3::Zero()};
  for (const MatchedPoint& point : points) {
    mean.truth += point.truth / static_cast<double>(points.size());
    mean.found += point.found / static_cast<double>(points.size());
  }
  Mat3 moment = Mat3::Zero();
  double spread = 0;
  for (const MatchedPoint& point : points) {
    moment += (point.truth - mean.truth) * (point.found - mean.found).transpose();
    spread += (point.found - mean.found).squaredNorm();
  }
  Mat3 R;
  if (options.horizontal) {
    // In three dimensions a flat track could be turned over, which in the plane is a mirror image.
    R = Eigen::AngleAxisd(std::atan2(moment(1, 0) - moment(0, 1), moment.trace()), Vec3::UnitZ());
  } else {
    const Eigen::JacobiSVD<Mat3, Eigen::NoQRPreconditioner> svd(moment,
                                                                Eigen::ComputeFullU | Eigen::ComputeFullV);
    const double handedness = (svd.matrixU() * svd.matrixV().transpose()).determinant();
    R = svd.matrixU() * Vec3(1, 1, handedness).asDiagonal() * svd.matrixV().transpose();
  }
  const bool scaled = options.alignment == Alignment::similarity && spread > 0;
  const double scale = scaled ? R.cwiseProduct(moment).sum() / spread : 1;
  for (MatchedPoint& point : points) point.found = scale * R * (point.found - mean.found) + mean.truth;
}

void add_absolute_error(const std::vector<MatchedPoint>& points, Score& result) {
  std::vector<double> errors;
  double sum = 0;
  for (const MatchedPoint& point : points)
    sum += square(errors.emplace_back((point.found - point.truth).norm()));
  result.rmse_m = std::sqrt(sum / static_cast<double>(errors.size()));
  result.final_m = errors.back();
  std::ranges::sort(errors);
  result.median_m = (errors[(errors.size() - 1) / 2] + errors[errors.size() / 2]) / 2;
  result.max_m = errors.back();
}

void add_relative_error(const std::vector<MatchedPoint>& points, double segment_m, Score& result) {
  std::vector<double> travelled_m{0};
  for (std::size_t k = 1; k < points.size(); ++k) {
    travelled_m.push_back(travelled_m.back() + (points[k].truth - points[k - 1].truth).norm());
  }
  result.distance_m = travelled_m.back();
  result.segment_m = segment_m > 0 ? segment_m : result.distance_m / 10;
  if (result.distance_m <= 0) return;
  const auto error_between = [&](std::size_t from, std::size_t to) {
    return ((points[to].found - points[from].found) - (points[to].truth - points[from].truth)).norm();
  };
  result.drift_percent = 100 * error_between(0, points.size() - 1) / result.distance_m;

  double sum_m2 = 0;
  double sum_share2 = 0;
  double count = 0;
  for (std::size_t from = 0, to = 0; from < points.size(); ++from, ++count) {
    while (to < points.size() && travelled_m[to] - travelled_m[from] < result.segment_m) ++to;
    if (to == points.size()) break;
    sum_m2 += square(error_between(from, to));
    sum_share2 += square(error_between(from, to) / (travelled_m[to] - travelled_m[from]));
  }
  if (count == 0) return;
  result.relative_rmse_m = std::sqrt(sum_m2 / count);
  result.relative_percent = 100 * std::sqrt(sum_share2 / count);
}

}  // namespace

std::optional<Score> score(const std::vector<StampedPose>& reference, const PoseSource& estimate,
                           const ScoreOptions& options) {
  const auto first = estimate();
  if (!first || reference.empty()) return std::nullopt;
  StampedPose before = *first;
  StampedPose after = *first;
  const Vec3 axes(1, 1, options.horizontal ? 0 : 1);
  std::vector<MatchedPoint> points;
  double wanted = 0;
  for (const StampedPose& truth : reference) {
    if (truth.time_ns - reference.front().time_ns < to_ns(options.after_s) - kStampRoundingNs) continue;
    ++wanted;
    while (after.time_ns < truth.time_ns) {
      const auto next = estimate();
      if (!next) break;
      before = std::exchange(after, *next);
    }
    if (const auto found = interpolate(before, after, truth.time_ns)) {
      points.push_back({axes.cwiseProduct(truth.T_world_body.translation), axes.cwiseProduct(*found)});
    }
  }
  if (points.size() < 3) return std::nullopt;
  if (options.alignment != Alignment::none) align_points(points, options);

  Score result;
  result.coverage = static_cast<double>(points.size()) / wanted;
  add_absolute_error(points, result);
  add_relative_error(points, options.segment_m, result);
  return result;
}

nlohmann::ordered_json to_json(const Score& score) {
  const auto or_null = [](const std::optional<double>& value) {
    return value ? nlohmann::ordered_json(*value) : nlohmann::ordered_json();
  };
  return {{"rmse_m", score.rmse_m},
          {"median_m", score.median_m},
          {"max_m", score.max_m},
          {"final_m", score.final_m},
          {"coverage", score.coverage},
          {"distance_m", score.distance_m},
          {"drift_percent", or_null(score.drift_percent)},
          {"segment_m", score.segment_m},
          {"relative_rmse_m", or_null(score.relative_rmse_m)},
          {"relative_percent", or_null(score.relative_percent)}};
}

}  // namespace reckon
