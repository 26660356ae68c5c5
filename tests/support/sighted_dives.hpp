#pragma once

#include "app/evaluate/score.hpp"
#include "estimator/mapping/mapper.hpp"
#include "estimator/window/adjuster.hpp"
#include "support/dives.hpp"

namespace reckon::test {

/// Whether the figures are to be measured in full, as `./dev accuracy` asks. Otherwise they take fewer seeds.
bool is_thorough();
/// For a test that takes minutes: unless that is so, it is listed as skipped.
bool skips_unless_thorough();

/// One of config/scenarios, by its name.
Scenario scenario_named(const std::string& name, std::uint64_t seed = 1);
/// Tracks in place of images, which costs next to nothing.
void give_tracks(Scenario& scenario, const TrackPlan& plan = {});
/// Adds a sensor as random_scenario() describes them, upright and a little off the body's origin.
SensorFaults& add_typical(Scenario& scenario, SensorType type);
void keep_only(Scenario& scenario, const std::vector<std::string>& sensors);

struct SightedResult : Result {
  WindowStatus window;
  std::vector<MapPoint> points;
  MapperStatus mapping;
  Atlas atlas;
  /// The map as the mapper had it on the way, with its joins.
  SavedMap map;
};

struct Variant {
  Settings settings;
  /// A sensor whose measurements it is not given.
  std::string deaf_to;
  bool smooths = false;
  /// Changes each arrival first.
  std::function<void(Arrival&)> tamper;
};

/// The whole estimator, with cameras, sonars and the mapper. All the variants see one rendering.
std::vector<SightedResult> see(const Simulation& simulation, const std::vector<Variant>& variants);
SightedResult see(const Simulation& simulation);

Score score_of(const Simulation& simulation, const std::vector<StampedPose>& poses, Alignment alignment);
Score score_of(const Simulation& simulation, const Result& result, Alignment alignment);
/// By how much the estimated track is larger than the true one, as a share.
double scale_error(const Simulation& simulation, const Result& result);
/// Per degree of freedom, of position, attitude and velocity; the mean over each second but the first two.
Vec3 nees_of(const Simulation& simulation, const Result& result);

}  // namespace reckon::test
