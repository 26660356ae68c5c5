#include "estimator/aiding/gate.hpp"

#include <algorithm>
#include <utility>

namespace reckon {
namespace {

// Quantiles of χ², by degrees of freedom.
constexpr std::array<double, 4> kChiSquare05 = {0, 0.0039, 0.103, 0.352};
constexpr std::array<double, 4> kChiSquare95 = {0, 3.84, 5.99, 7.81};
constexpr std::array<double, 4> kChiSquare999 = {0, 10.83, 13.82, 16.27};

/// Up to this test ratio a measurement only loses weight, by Huber's rule; beyond it, it is rejected.
constexpr double kRejectRatio = 4;
constexpr double kMaxNoiseScale = 1e4;
constexpr int kLeastDisputedCount = 3;
constexpr double kRelapseS = 30;

}  // namespace

Verdict Gate::judge(TimeNs time_ns, Observation& observation, const Covariance& covariance,
                    const GatePolicy& policy) {
  observation.noise *= noise_scale_;
  Mat3 S = covariance.project(observation) + observation.noise;
  Verdict verdict;
  FusionReport& report = verdict.report;
  report.size = static_cast<std::uint8_t>(observation.rows);
  report.innovation = to_triple(observation.residual);
  report.innovation_sigma = to_triple(S.diagonal().cwiseSqrt());
  report.noise_factor = std::sqrt(noise_scale_);
  for (int row = observation.rows; row < 3; ++row) S(row, row) = 1;
  const Mat3 information = S.inverse();
  report.test_ratio =
      observation.residual.dot(information * observation.residual) / kChiSquare999.at(observation.rows);
  if (!std::isfinite(report.test_ratio)) return {{.outcome = Outcome::dropped}};
  if (!policy.reject_outliers) return verdict;

  track_scatter(observation, information);
  last_ns_ = time_ns;
  if (report.test_ratio > kRejectRatio && observation.residual.norm() > policy.slack) {
    dispute(time_ns, policy, verdict);
    return verdict;
  }
  observation.noise *= std::sqrt(std::max(1.0, report.test_ratio));
  disputed_count_ = 0;
  if (agreed_since_ns_ == kNever) agreed_since_ns_ = time_ns;
  return verdict;
}

void Gate::track_scatter(const Observation& observation, const Mat3& information) {
  // The change between two residuals shows the sensor's noise even while the estimate is wrong.
  const Vec3 change = observation.residual - std::exchange(last_residual_, observation.residual);
  if (last_ns_ == kNever) return;
  const double scatter = change.dot(information * change) / 2;

  // These steps balance when one sample in five is wide, so that lone outliers move nothing.
  double step = 0.95;
  // Noise goes back and forth. Changes that keep their direction are an estimate running away.
  const bool reverses = change.dot(std::exchange(last_change_, change)) < 0;
  if (scatter > kChiSquare95.at(observation.rows) && reverses) step = 1.22;
  if (scatter < kChiSquare05.at(observation.rows)) step = 0.8;
  noise_scale_ = std::clamp(noise_scale_ * step, 1.0, kMaxNoiseScale);

  const bool steady =
      scatter < kChiSquare999.at(observation.rows) || change.norm() < 0.5 * observation.residual.norm();
  steady_count_ = steady ? std::min(steady_count_ + 1, kLeastDisputedCount) : 0;
}

void Gate::dispute(TimeNs time_ns, const GatePolicy& policy, Verdict& verdict) {
  if (disputed_count_ == 0) disputed_since_ns_ = time_ns;
  disputed_count_ = std::min(disputed_count_ + 1, kLeastDisputedCount);

  // The estimate holds out no longer than it had agreed with this sensor: it may rest on one bad sample.
  const double agreed_s = agreed_since_ns_ == kNever ? 0 : to_seconds(disputed_since_ns_ - agreed_since_ns_);
  if (policy.outvoted || disputed_count_ < kLeastDisputedCount || steady_count_ < kLeastDisputedCount - 1 ||
      dispute_s() < std::min(policy.patience_s, agreed_s)) {
    verdict.report.outcome = Outcome::rejected;
    return;
  }
  verdict.report.recovered = true;
  verdict.dispute_s = dispute_s();
  verdict.relapse = to_seconds(disputed_since_ns_ - recovered_ns_) < kRelapseS;
  agreed_since_ns_ = recovered_ns_ = time_ns;
  disputed_count_ = 0;
}

}  // namespace reckon
