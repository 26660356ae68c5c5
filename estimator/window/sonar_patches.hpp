#pragma once

#include "estimator/window/beam_placer.hpp"

namespace reckon {

/// Brings sonar returns together with the visual points around them.
///
/// A profiler often sweeps what the cameras saw seconds before, or will be done with seconds later. So
/// retired points are remembered, each moving with a keyframe, and runs of neighbouring beams wait for as
/// long as their keyframe stays. A point serves one patch only, so its error counts once.
class SonarPatches {
 public:
  explicit SonarPatches(const Rig& rig) : placer_(rig), has_sonar_(rig.has(SensorType::profiler)) {}

  void add_beam(const Measurement& beam) { placer_.add(beam); }
  /// The newest frame of the problem has been located. `keyframe` is the one that it is to move with.
  void note_frame(TimeNs time_ns, const WindowProblem& problem, int keyframe);
  /// `position` and `error` are along the axes of `keyframe`.
  void remember(int keyframe, const Vec3& position, const Vec3& error);

  /// Sets the problem's patches: for the new runs, and for those whose keyframe is the oldest.
  /// `scale_sigma` widens the search along the beams.
  void match(WindowProblem& problem, double scale_sigma);
  /// Call before the problem's oldest keyframe goes.
  void leave_oldest(const WindowProblem& problem);
  void clear();
  /// Adds the beams that have come to their end since the last call.
  void count_beams(WindowUpdate& update);

 private:
  struct Remembered {
    TimeNs time_ns;
    int keyframe;
    Vec3 position;
    Vec3 error;
  };
  struct Run {
    std::vector<PatchBeam> beams;
    bool tried = false;
  };

  void extend_runs(const WindowProblem& problem, const PatchBeam& beam);
  /// `places` are the remembered points in the oldest frame. Those that it uses become NaN.
  std::optional<Patch> patch_for(const Run& run, const WindowProblem& problem, double scale_sigma,
                                 std::vector<Vec3>& places);

  BeamPlacer placer_;
  bool has_sonar_;
  TimeNs now_ns_ = kNever;
  std::deque<Remembered> points_;
  std::deque<Run> runs_;
  std::vector<PatchBeam> open_run_;
  std::uint32_t used_ = 0;
  std::uint32_t rejected_ = 0;
  std::uint32_t dropped_ = 0;
};

}  // namespace reckon
