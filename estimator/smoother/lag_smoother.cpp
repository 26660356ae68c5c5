#include "estimator/smoother/lag_smoother.hpp"

#include <utility>

#include "estimator/output/body_estimate.hpp"

namespace reckon {
namespace {

/// A frame that moves makes nodes out of turn, and those this close to the last give no pose.
constexpr double kLeastPoseIntervalS = 0.75 * ForwardPass::kNodeIntervalS;
/// The backward steps that each new node pays for. A longer lag makes the passes rarer, and not the work
/// more.
constexpr std::size_t kStepsPerNode = 64;
constexpr std::size_t kSpareNodes = 8;

}  // namespace

LagSmoother::LagSmoother(const Rig& rig, const Settings& settings, PoseHandler on_pose)
    : rig_(rig),
      settings_(settings),
      on_pose_(std::move(on_pose)),
      capacity_(static_cast<std::size_t>(2 * settings.smoothing_lag_s / ForwardPass::kNodeIntervalS) +
                kSpareNodes),
      forward_(rig, settings, *this),
      previewed_(forward_.navigator()),
      corrector_(settings) {}

void LagSmoother::resume(const Navigator& settled, const WindowUpdate& last_keyframe) {
  if (settled.frame().move_count() == forward_.navigator().frame().move_count()) finish();
  nodes_.clear();
  forward_.resume(settled, last_keyframe);
}

void LagSmoother::finish() {
  forward_.finish();
  if (nodes_.empty()) return;
  pass_backwards();
  release(kMaxTimeNs);
}

bool LagSmoother::wants_node_before(const Timeline::Entry& entry) {
  previewed_ = forward_.navigator();
  previewed_.fuse(entry);
  return previewed_.frame().move_count() != forward_.navigator().frame().move_count();
}

void LagSmoother::on_node(bool moves_frame) {
  const Navigator& navigator = forward_.navigator();
  const Covariance& covariance = navigator.filter().covariance();
  nodes_.push_back({navigator.time_ns(),
                    {navigator.filter().nav(), moves_frame},
                    navigator.frame().move_count(),
                    covariance.correction_at_mark(),
                    gain_transposed(covariance)});
  ++nodes_since_pass_;

  previewed_ = navigator;
  previewed_.mark();
  previewed_.preview(forward_.last_keyframe());
  const PoseEstimate live = body_estimate(previewed_, rig_, settings_);
  is_on_earth_ = live.geodetic.has_value();
  if (to_seconds(live.time_ns - chosen_ns_) >= kLeastPoseIntervalS) {
    chosen_ns_ = live.time_ns;
    nodes_.back().live = live;
  }
  release(live.time_ns - to_ns(settings_.smoothing_lag_s));
}

void LagSmoother::release(TimeNs until_ns) {
  for (; !nodes_.empty() && (nodes_.front().time_ns <= until_ns || nodes_.size() > capacity_);
       nodes_.pop_front()) {
    if (nodes_.front().live && needs_pass()) pass_backwards();
    give(nodes_.front());
  }
}

bool LagSmoother::needs_pass() const {
  // This also holds whenever the oldest node is newer than the last pass.
  return nodes_since_pass_ * kStepsPerNode >= nodes_.size() || nodes_.back().frame_moves != pass_frame_moves_;
}

void LagSmoother::pass_backwards() {
  BackwardPass pass(previewed_.filter().covariance().correction_at_mark());
  for (std::size_t k = nodes_.size(); k-- > 0;) {
    Node& node = nodes_[k];
    node.smoothed = pass.step(node.filtered, node.correction, node.gain);
  }
  pass_ns_ = nodes_.back().time_ns;
  pass_frame_moves_ = nodes_.back().frame_moves;
  nodes_since_pass_ = 0;
}

void LagSmoother::give(const Node& node) {
  if (!node.live) return;
  const WorldFrame& frame = forward_.navigator().frame();
  PoseEstimate estimate = *node.live;
  estimate.T_world_body = body_pose(node.smoothed, rig_.tracked_point());
  corrector_.apply(estimate, frame);
  const Pose& T_world_body = estimate.T_world_body;
  if (!T_world_body.translation.allFinite() || !T_world_body.rotation.coeffs().allFinite()) return;

  LaggedPose pose{node.time_ns, to_seconds(pass_ns_ - node.time_ns), estimate.validity, T_world_body};
  if (node.frame_moves == frame.move_count()) pose.filter_sigma_m = estimate.position_sigma_m();
  if (const auto& origin = frame.origin(); origin && is_on_earth_)
    pose.geodetic = to_geodetic(*origin, T_world_body.translation.head<2>());
  pose.heading_is_true = frame.has_heading();
  on_pose_(pose);
}

}  // namespace reckon
