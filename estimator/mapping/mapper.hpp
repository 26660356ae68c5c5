#pragma once

#include <memory>
#include <optional>

#include "estimator/filter/submap_link.hpp"
#include "estimator/mapping/local_map.hpp"
#include "estimator/seen_surface.hpp"
#include "estimator/settings.hpp"

namespace reckon {

struct MapperStatus {
  std::uint64_t submaps = 0;
  /// What they have been joined into.
  std::uint64_t maps = 0;
  std::uint64_t joins = 0;
  std::uint64_t landmarks = 0;
  /// Submaps that were found to share landmarks with earlier ones, and matches refused as too weak or
  /// ambiguous.
  std::uint64_t loops = 0;
  std::uint64_t refused_loops = 0;
  /// Solutions of the global level, and those put off for lack of time.
  std::uint64_t solutions = 0;
  std::uint64_t postponed = 0;
  /// How often it has begun again from what is near: it was full, a submap was lost, or the world frame
  /// moved.
  std::uint64_t restarts = 0;
  /// A map was loaded, and the vehicle has been found in it.
  bool relocalised = false;
  /// Surfaces that it was given, those that it holds as landmarks, and those that a full store has let go.
  std::uint64_t views = 0;
  std::uint64_t patches = 0;
  std::uint64_t evicted_patches = 0;
  /// Patches that were seen again, and registrations refused because the map rules them out.
  std::uint64_t ties = 0;
  std::uint64_t refused_ties = 0;
};

/// The map with hindsight, in the corrected world frame.
struct Atlas {
  struct Landmark {
    MapKey key = 0;
    LandmarkRecord record;
    Vec3 position_m = Vec3::Zero();
    Mat3 covariance = Mat3::Zero();

    /// Seen only once, and so possibly clutter.
    [[nodiscard]] bool is_tentative() const { return record.sightings < 2; }
  };
  /// The tracked point where a submap begins, and last of all where the final one ends.
  struct Station {
    TimeNs time_ns = 0;
    Pose T_world_point;
    /// The landmarks of the submap that begins here.
    std::vector<MapKey> landmarks;
    /// It is a view's, whose tilt the map knows better than the filter.
    bool has_tilt = false;
  };
  struct Loop {
    TimeNs time_ns = 0;
    /// Stations. The earlier is missing where the landmarks are those of a loaded map.
    std::size_t later = 0;
    std::optional<std::size_t> earlier;
    int shared = 0;
  };

  struct View {
    TimeNs stamp_ns = 0;
    TimeNs time_ns = 0;
    Pose T_world_camera;
    bool is_patch = false;
  };
  /// A patch that was seen again.
  struct Tie {
    /// The views' stamps. That of a loaded map's patch is kNever.
    TimeNs patch_ns = 0;
    TimeNs view_ns = 0;
    int inliers = 0;
    double median_residual_m = 0;
  };

  std::vector<Landmark> landmarks;
  std::vector<Station> stations;
  std::vector<Loop> loops;
  /// In time order.
  std::vector<View> views;
  std::vector<Tie> ties;
};

/// The global level: it matches, joins and links the filter's submaps. It has no clock, thread or I/O.
class Mapper {
 public:
  /// With `keeps_hindsight` it keeps each submap as it came, for atlas(), and so grows with the dive.
  Mapper(const Settings& settings, bool keeps_hindsight);
  Mapper(const Mapper&) = delete;
  Mapper& operator=(const Mapper&) = delete;
  ~Mapper();

  /// Before the first submap. Throws std::invalid_argument for a map that contradicts itself.
  void load(SavedMap map);
  /// Before the first submap that has its view. A view without one only passes through.
  void add(SeenSurface seen);
  /// Takes what EstimatorListener::on_submap gives, for Estimator::correct(). Reports of an open submap may
  /// be left out; leaving out a closed one is a restart.
  std::optional<MapCorrection> add(const Submap& submap);

  [[nodiscard]] const MapperStatus& status() const;
  /// Of the closed submaps, and of a loaded map. Estimator::finish() closes the last.
  [[nodiscard]] SavedMap saved() const;
  /// Solves it all anew. It needs `keeps_hindsight`.
  [[nodiscard]] Atlas atlas() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace reckon
