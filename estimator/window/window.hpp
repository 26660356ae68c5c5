#pragma once

#include "estimator/window/adjuster.hpp"
#include "estimator/window/solver.hpp"
#include "estimator/window/sonar_patches.hpp"
#include "estimator/window/tracks.hpp"

namespace reckon {

/// The keyframes with their points and sonar patches, and what can be done to them. The adjuster decides
/// when.
///
/// While a frame is in hand it is the problem's newest, whether or not it will stay as a keyframe.
class Window {
 public:
  Window(const Rig& rig, const Settings& settings);

  /// Whether the prior is of its keyframes and of one frame more.
  [[nodiscard]] bool matches(const WindowPrior& prior) const;
  [[nodiscard]] int count() const { return problem.count(); }
  [[nodiscard]] TimeNs time_of(int frame) const { return times_[frame - problem.first_frame]; }
  /// A sighting that is further than this from its point is wrong.
  [[nodiscard]] double tolerance_px() const;
  [[nodiscard]] double noise_px() const { return noise_px_; }
  /// Without it, at the last adjustment, the camera was at rest or only turning, and relied on remembered
  /// depths.
  [[nodiscard]] bool has_parallax() const { return has_parallax_; }
  /// Whether its path bends or changes pace by clearly more than its errors could make it seem to.
  [[nodiscard]] bool manoeuvres() const;
  /// It takes the camera to be only turning, but the points fit that far worse than they fitted before. Over
  /// a plane, travel is easily mistaken for a turn, and the mistake then keeps itself up.
  [[nodiscard]] bool is_misled() const { return !has_parallax_ && noise_px_ > 2 * sound_noise_px_ + 0.1; }
  [[nodiscard]] int patience_frames() const { return patience_frames_; }

  /// Takes a frame in hand, at the last frame's pose.
  void add_frame(TimeNs time_ns, const TrackedFrame& tracked);
  void remove_newest();
  void remove_oldest();
  void clear();

  /// Fits each point to its sightings, and removes those of the newest frame that do not fit. Returns how
  /// many do.
  int check_newest();
  /// Fits each point to its sightings, removes the tracks that do not fit, and learns the noise from the
  /// rest.
  void cull();
  /// The bundle adjustment, with the culling of bad points.
  void adjust(double scale_sigma);
  /// Makes `factor` of the tracks that have ended, of those in a frame that is about to leave, and of the
  /// patches. Tracks that go on keep their depth and begin again.
  void retire(bool oldest_leaves, WindowFactor& factor);
  /// Leaves enough tracks for a start.
  void retire_few(WindowFactor& factor);
  void retire_all(WindowFactor& factor);
  /// Makes `factor` of all the tracks, and keeps them.
  void describe(WindowFactor& factor);
  /// Starts tracks for the newest frame's new features.
  void adopt(const TrackedFrame& tracked);
  [[nodiscard]] std::vector<MapPoint> live_points() const;

  WindowProblem problem;
  Tracks tracks;
  SonarPatches sonar;
  ReducedSystem system;
  std::vector<std::uint64_t> bad_features;
  std::vector<MapPoint> retired_points;

 private:
  void gather_points();
  void make_factor(const std::vector<Track*>& chosen, bool with_lengths, WindowFactor& factor);
  void release(const std::vector<Track*>& chosen);
  [[nodiscard]] std::optional<MapPoint> map_point(const Track& track) const;

  bool is_stereo_;
  int max_keyframes_;
  /// A track that has been unseen for longer has ended.
  int patience_frames_;
  std::size_t max_tracks_;
  std::vector<TimeNs> times_;
  bool has_parallax_ = false;
  /// The scatter of the sightings, along each axis, in tracked pixels.
  double noise_px_ = 0.3;
  /// The same when it last had parallax.
  double sound_noise_px_ = noise_px_;
  double noise_weight_ = 0;
};

}  // namespace reckon
