#pragma once

#include <deque>
#include <unordered_set>

#include "app/replay/echo_sieve.hpp"
#include "app/service/station_links.hpp"
#include "estimator/rig.hpp"
#include "ipc/telemetry/bulletin.hpp"

namespace reckon {

/// Places what the sensors see by the pose of that moment, and posts one point for each cell of space.
class ScenePlotter {
 public:
  /// `rig` must outlive it.
  ScenePlotter(const Rig& rig, double cell_m, std::size_t most_cells);

  /// In time order. `jump_count` is the estimate's: nothing is placed across a jump.
  void add_pose(TimeNs time_ns, const Pose& T_world_body, std::uint32_t jump_count);
  /// Takes the points that the poses have caught up with.
  void plot(StationLinks& links, telemetry::Bulletin& bulletin);

 private:
  struct Passed {
    TimeNs time_ns = 0;
    Pose T_world_body;
    std::uint32_t jump_count = 0;
  };

  [[nodiscard]] bool is_due(TimeNs time_ns) const;
  [[nodiscard]] std::optional<Pose> pose_at(TimeNs time_ns) const;
  void plot_echo(const Measurement& echo, telemetry::Bulletin& bulletin);
  void post(const Vec3& position_m, telemetry::Bulletin& bulletin);

  const Rig& rig_;
  double cell_m_;
  std::size_t most_cells_;
  std::deque<Passed> poses_;
  /// By sensor.
  std::vector<EchoSieve> sieves_;
  /// The cells that have a point, and the same from the oldest on, which is forgotten first.
  std::unordered_set<std::uint64_t> cells_;
  std::deque<std::uint64_t> cells_by_age_;
};

}  // namespace reckon
