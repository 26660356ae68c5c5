#include "estimator/mapping/submap_divider.hpp"

#include "estimator/mapping/anchoring.hpp"

namespace reckon {

bool SubmapDivider::continues(const Submap& submap, const Joint& joint) const {
  const MapKey start = joint.layout.keys()[0];
  if (!passed_on_ || !passed_on_->layout.has(start) || submap.frame_moves != frame_moves_) return false;
  // Measurements only ever narrow what was known of the start.
  const Eigen::Vector4d before = passed_on_->place_covariance(start).diagonal();
  return (joint.place_covariance(start).diagonal().array() <
          2 * before.array() + before.head<2>().maxCoeff() * Eigen::Array4d(1, 1, 1, 0) + 1e-4)
      .all();
}

LocalMap SubmapDivider::local_map(const Submap& submap, const Joint& joint) const {
  if (!passed_on_) return local_map_of(joint);
  // What was not measured cancels, but for errors of linearisation that would pull toward the filter's drift.
  const std::array<bool, 3> left_out = {!submap.was_measured[0], !submap.was_measured[1],
                                        !submap.was_measured[2]};
  Quadratic cost = cost_of(local_map_of(joint, left_out), joint.values);
  cost.add(cost_of(local_map_of(passed_on_->part(joint.layout.keys()), left_out), joint.values), -1);
  return local_map_of(cost, joint.values, joint.layout.keys()[0]);
}

void SubmapDivider::close(const Submap& submap, const Joint& joint, const DiveKeys& keys) {
  std::vector<MapKey> going_on = {keys.vehicle(submap.number + 1)};
  for (const SubmapLandmark& landmark : std::span(submap.landmarks).first(submap.landmark_count)) {
    if (landmark.goes_on) going_on.push_back(keys.landmark(landmark.key));
  }
  for (const SubmapView& view : std::span(submap.views).first(submap.view_count)) {
    if (view.goes_on) going_on.push_back(keys.landmark(view.key));
  }
  passed_on_ = joint.part(going_on);
  frame_moves_ = submap.frame_moves;
}

}  // namespace reckon
