#pragma once

#include <map>

#include "estimator/geometry/lens.hpp"
#include "estimator/tracked_frame.hpp"
#include "estimator/window/reprojection.hpp"

namespace reckon {

/// A feature, with its sightings in the window's frames.
struct Track : ScenePoint {
  Colour colour{};
  /// How many frames have gone by without it.
  int unseen = 0;
  /// How many times in a row it has been seen in the wrong place.
  int strikes = 0;
  /// Its guess comes from its own earlier sightings, which have been retired.
  bool remembers_depth = false;
  /// From its sightings in the window.
  double inverse_depth_sigma = 1e9;

  /// Whether its sightings in the window fix its distance.
  [[nodiscard]] bool has_parallax() const { return inverse_depth_sigma < 0.15 * inverse_depth(); }
  [[nodiscard]] bool has_depth() const { return remembers_depth || has_parallax(); }
  [[nodiscard]] int frame_count() const;
  [[nodiscard]] const Sighting* sighting_in(int frame) const;
  /// Forgets its sightings from this frame on.
  void forget_from(int frame);
  /// Takes its coordinates from another frame, and stays where it is. False if it is behind that frame.
  bool move_host(const Pose& T_oldest_host);
};

/// The window's features, by id.
class Tracks {
 public:
  using Map = std::map<std::uint64_t, Track>;

  explicit Tracks(const Rig& rig);

  /// Gives the known features their sightings in a new frame, and counts the others' absence.
  void observe(const TrackedFrame& tracked, int frame);
  /// Starts a track for each unknown feature of the newest frame, up to `capacity` tracks in all.
  void adopt(const TrackedFrame& tracked, const WindowProblem& problem, std::size_t capacity);
  void forget_from(int frame);
  /// Describes the points in another oldest frame.
  void move_frame(const Pose& T_new_old);

  /// Takes the scene's inverse depth from the points that have one, as the guess for those that have none.
  void guess_depths();
  [[nodiscard]] double scene_inverse_depth() const { return scene_inverse_depth_; }
  /// The median motion in the image between two frames, less that of their turn, in pixels of an image 640
  /// wide. Zero if they share no feature.
  [[nodiscard]] double parallax_px(int from, int to, const Quat& R_from_to) const;
  /// The angle of one tracked pixel.
  [[nodiscard]] double pixel_rad() const { return pixel_size_ / first_.focal_px(); }

  Map& all() { return tracks_; }
  [[nodiscard]] const Map& all() const { return tracks_; }

 private:
  void add_sightings(const Feature& feature, int frame, Track& track) const;

  Lens first_;
  std::optional<Lens> second_;
  double pixel_size_ = 1;
  /// Seabed cameras work at a few metres. This is also a single camera's first guess of its scale.
  double scene_inverse_depth_ = 1 / 2.5;
  Map tracks_;
};

/// The middle one, which reorders them. They must not be empty.
[[nodiscard]] double median_of(std::vector<double>& values);

}  // namespace reckon
