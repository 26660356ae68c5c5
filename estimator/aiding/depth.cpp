#include "estimator/aiding/depth.hpp"

#include "estimator/aiding/point_position.hpp"

namespace reckon {

FusionReport DepthAid::fuse(const DepthSample& sample, const AidContext& context) {
  Filter& filter = context.filter;
  const auto observe = [&] {
    return observe_position(filter.nav(), lever_arm_, 2, 1, {0, 0, sample.depth_m}, sigma_m_);
  };
  if (!context.frame.has_depth()) context.frame.tie_depth(filter, observe().residual[0]);

  Observation observation = observe();
  const Verdict verdict = gate_.judge(context.time_ns, observation, filter.covariance(),
                                      context.policy.with_rate(std::abs(filter.nav().v_world.z())));
  if (verdict.report.recovered) {
    const double error_m = std::abs(observation.residual[0]);
    filter.doubt_place(2, 10 * error_m);
    if (verdict.relapse)
      filter.doubt(kVelocity + 2, std::min(error_m / std::max(verdict.dispute_s, 1.0), 1.0));
  }
  if (verdict.report.outcome == Outcome::used) filter.update(observation);
  return verdict.report;
}

}  // namespace reckon
