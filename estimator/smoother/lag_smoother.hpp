#pragma once

#include <deque>
#include <functional>

#include "estimator/output/map_corrector.hpp"
#include "estimator/smoother/backward_pass.hpp"
#include "estimator/smoother/forward_pass.hpp"
#include "estimator/smoother/lagged_pose.hpp"

namespace reckon {

/// The smoother during the dive: it gives each node's pose once the measurements have gone on for
/// Settings::smoothing_lag_s, in time order.
///
/// It keeps the nodes of that last stretch with their gains, so a backward pass multiplies only vectors.
/// There is room for twice as many as the pace makes. If a moving frame makes more, the oldest leave early.
class LagSmoother : private ForwardPass::Listener {
 public:
  using PoseHandler = std::function<void(const LaggedPose&)>;

  /// `rig` and `settings` must outlive it.
  LagSmoother(const Rig& rig, const Settings& settings, PoseHandler on_pose);

  /// Takes what EstimatorListener::on_settled gives.
  void add(const Timeline::Entry& entry) { forward_.add(entry); }
  void correct(const MapCorrection& correction) { corrector_.set(correction); }
  /// After entries were lost: goes on from the estimator's settled navigator, whose rig and settings must
  /// outlive it too. The waiting poses are given as by finish(), unless the frame has moved in the gap.
  void resume(const Navigator& settled, const WindowUpdate& last_keyframe);
  /// Gives the waiting poses, with the hindsight that there is. Only resume() may follow.
  void finish();

 private:
  struct Node {
    TimeNs time_ns = 0;
    SmootherNode filtered;
    std::uint32_t frame_moves = 0;
    /// These lead to the node before.
    Eigen::VectorXd correction;
    Eigen::MatrixXd gain;
    /// Without hindsight. Only a node whose pose will be given has it.
    std::optional<PoseEstimate> live;
    /// By the last backward pass.
    NavState smoothed;
  };

  /// Only if the frame will move. An AHRS that never gives a heading would else fill all the room.
  bool wants_node_before(const Timeline::Entry& entry) override;
  void on_node(bool moves_frame) override;
  /// Gives the poses up to this time, and as many more as there is no room for.
  void release(TimeNs until_ns);
  [[nodiscard]] bool needs_pass() const;
  void pass_backwards();
  void give(const Node& node);

  const Rig& rig_;
  const Settings& settings_;
  PoseHandler on_pose_;
  std::size_t capacity_;
  ForwardPass forward_;
  /// The navigator at the newest node, with the window's live observations. Without those it would know
  /// nothing of what the camera has seen since the oldest keyframe. Between nodes it is scratch.
  Navigator previewed_;
  MapCorrector corrector_;
  std::deque<Node> nodes_;
  /// Of the newest node that has a pose to give.
  TimeNs chosen_ns_ = kNever;
  bool is_on_earth_ = false;

  /// Of the newest node at the last backward pass.
  TimeNs pass_ns_ = kNever;
  std::uint32_t pass_frame_moves_ = 0;
  std::size_t nodes_since_pass_ = 0;
};

}  // namespace reckon
