#pragma once

#include "estimator/navigation/navigator.hpp"
#include "estimator/navigation/timeline.hpp"

namespace reckon {

/// The first half of a smoother: it runs the filter once more over the settled measurements, and chooses the
/// nodes. They come at a steady pace, and on both sides of a move of the world frame.
class ForwardPass {
 public:
  static constexpr double kNodeIntervalS = 0.25;

  class Listener {
   public:
    virtual ~Listener() = default;
    /// The navigator has predicted to a measurement, and has yet to fuse it.
    virtual void on_advanced() {}
    /// Asked before an entry that may move the frame. One that does move it needs the node.
    virtual bool wants_node_before(const Timeline::Entry& /*entry*/) { return true; }
    /// A live pose was given for this instant.
    virtual void on_pose_due() {}
    /// The navigator is at a node, and its covariance is still marked at the one before.
    virtual void on_node(bool moves_frame) = 0;
  };

  /// All arguments must outlive it.
  ForwardPass(const Rig& rig, const Settings& settings, Listener& listener);

  /// Takes what EstimatorListener::on_settled gives.
  void add(const Timeline::Entry& entry);
  /// Fuses the window's live observations, and makes a last node. Only resume() may follow.
  void finish();
  /// Goes on from the estimator's settled navigator. The next node has no tie to the last.
  void resume(const Navigator& settled, const WindowUpdate& last_keyframe);

  [[nodiscard]] const Navigator& navigator() const { return navigator_; }
  /// The navigator has yet to hear of its live observations.
  [[nodiscard]] const WindowUpdate& last_keyframe() const { return last_keyframe_; }

 private:
  /// The filter keeps nothing of a frame between keyframes. Where no IMU tells the motion there, this adds
  /// the pose that the window found for it, relative to the last keyframe.
  const WindowUpdate& tied_to_keyframe(const WindowUpdate& update);
  void add_node(bool moves_frame);

  Listener& listener_;
  Navigator navigator_;
  bool has_imu_;
  WindowUpdate tied_;
  WindowUpdate last_keyframe_;
  TimeNs node_ns_ = kNever;
};

}  // namespace reckon
