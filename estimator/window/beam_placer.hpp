#pragma once

#include <deque>

#include "estimator/rig.hpp"
#include "estimator/window/problem.hpp"

namespace reckon {

/// Gives each sonar beam the pose that the camera had at the beam's own time, between the frames around it.
class BeamPlacer {
 public:
  explicit BeamPlacer(const Rig& rig);

  void add(const Measurement& beam);
  /// The newest frame of the problem has been located. `keyframe` is the one that it is to move with.
  void note_frame(TimeNs time_ns, const WindowProblem& problem, int keyframe);
  /// The next beam that has a frame on either side, in the order of arrival.
  std::optional<PatchBeam> next(const WindowProblem& problem);
  void forget_frames() { frames_.clear(); }
  /// The beams that could not be placed since the last call.
  std::uint32_t take_dropped();

 private:
  struct SeenFrom {
    TimeNs time_ns;
    int keyframe;
    Pose T_keyframe_camera;
  };

  Pose T_camera_sonar_;
  double sigma_m_ = 0;
  std::deque<Measurement> waiting_;
  std::deque<SeenFrom> frames_;
  std::uint32_t dropped_ = 0;
};

}  // namespace reckon
