#pragma once

#include "estimator/mapping/layout.hpp"

namespace reckon {

/// The ground that a surface covers, in its camera's frame and unit.
struct Footprint {
  explicit Footprint(const LocalSurface& surface);

  Vec3 centroid = Vec3::Zero();
  /// Of an even disc with the points' spread.
  double radius = 0;
};

/// A surface that is a landmark. Its variable in the map is the pose of its view.
struct Patch {
  explicit Patch(LocalSurface points) : surface(std::move(points)), footprint(surface) {}

  LocalSurface surface;
  Footprint footprint;
  /// It is from another map, and in true metres. The dive's own are in the calibration's.
  bool is_earlier = false;
  std::uint64_t flow_run = 0;
  /// How well its place was known when it was made.
  double sigma_m = 0;
  /// How often it has been seen again.
  std::uint32_t ties = 0;
};

/// One of another map.
[[nodiscard]] Patch earlier_patch(LocalSurface surface);
/// Multiplies all its lengths.
[[nodiscard]] LocalSurface scaled(LocalSurface surface, double scale);

/// The patches' points and descriptors, in a fixed number of bytes.
class PatchStore {
 public:
  /// A patch keeps its best points.
  static constexpr std::size_t kMaxPoints = 700;

  explicit PatchStore(std::size_t capacity_bytes) : capacity_bytes_(capacity_bytes) {}

  /// It may then be over its capacity, until make_room().
  void add(MapKey key, Patch patch);
  void note_tie(MapKey key);
  /// Lets go of the patches that lie closest to another, so that the map thins out evenly and no area is
  /// forgotten. Of two, the one that was seen again less often goes. Those without a value stay. Returns how
  /// many went.
  std::size_t make_room(const MapValues& values);
  /// Lets go of those without a value.
  void keep_only(const MapValues& values);

  [[nodiscard]] const std::map<MapKey, Patch>& all() const { return patches_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  std::size_t capacity_bytes_;
  std::map<MapKey, Patch> patches_;
};

}  // namespace reckon
