#pragma once

#include "estimator/filter/window_link.hpp"
#include "estimator/motion/propagator.hpp"

namespace reckon {

/// The filter's side of the window: it holds the keyframes, the unit of length and the time offset.
class CameraAid {
 public:
  static constexpr int kParameterCount = 2;

  /// With `keeps_last_frame`, a frame that is no keyframe is held until the next, for preview().
  CameraAid(const Rig& rig, Filter& filter, bool keeps_last_frame);

  /// The filter is at `time_ns`, which is `time_offset_s` after the frame's stamp.
  void give_prior(TimeNs time_ns, double time_offset_s, Filter& filter, const Propagator& propagator,
                  WindowPrior& prior) const;
  FusionReport fuse(const WindowUpdate& update, Filter& filter, const Propagator& propagator);
  /// Fuses the live observations, and lets go of the keyframes.
  void preview(const WindowUpdate& update, Filter& filter) const;

  /// The camera at a frame's exposure, which is `time_offset_s` after its stamp. The filter is at that time.
  [[nodiscard]] KeyframeSource source_at(TimeNs time_ns, double time_offset_s, const Filter& filter,
                                         const Propagator& propagator) const;

  /// Whether it has seen enough for a first pose.
  [[nodiscard]] bool has_settled() const { return has_settled_; }
  [[nodiscard]] bool has_scale(const Filter& filter) const;
  [[nodiscard]] int scale_index() const { return scale_index_; }
  [[nodiscard]] int offset_index() const { return offset_index_; }

 private:
  [[nodiscard]] double scale_of(const Filter& filter) const { return 1 + filter.parameter(scale_index_); }
  /// Takes back what the motion model has guessed since the last frame.
  void stay_put(TimeNs time_ns, Filter& filter) const;
  /// False if the filter lacks one of its frames.
  bool apply(const WindowFactor& factor, Filter& filter) const;
  void set_blind(bool is_blind, Filter& filter);
  /// Keeps all doubt about a single camera's drifting unit in the one parameter that the window is blind to.
  void renew_unit(Filter& filter) const;

  Pose T_point_camera_;
  bool keeps_last_frame_;
  bool has_imu_;
  bool is_stereo_;
  /// Some sensor can tell a single camera its scale.
  bool is_metric_;
  /// No other sensor tells of any travel.
  bool is_alone_;
  bool senses_turns_;
  int scale_index_;
  int offset_index_;
  /// The vehicle's motion does not show the scale at present.
  bool is_blind_ = false;
  /// The last frame, if it is held and is no keyframe.
  std::optional<std::uint64_t> passing_id_;
  TimeNs last_frame_ns_ = kNever;
  NavState at_last_frame_;
  TimeNs first_used_ns_ = kNever;
  bool has_settled_ = false;
};

}  // namespace reckon
