#include "app/telemetry/scene_plotter.hpp"

namespace reckon {
namespace {

/// Two minutes' worth. The window may hold a point for that long.
constexpr std::size_t kMostPassedPoses = 2400;
constexpr double kLongestPlottedGapS = 3;
constexpr double kFarthestPlottedM = 1e7;

}  // namespace

ScenePlotter::ScenePlotter(const Rig& rig, double cell_m, std::size_t most_cells)
    : rig_(rig), cell_m_(cell_m), most_cells_(most_cells) {
  for (const Sensor& sensor : rig.sensors) sieves_.emplace_back(sensor.sigma.y());
}

void ScenePlotter::add_pose(TimeNs time_ns, const Pose& T_world_body, std::uint32_t jump_count) {
  if (poses_.size() == kMostPassedPoses) poses_.pop_front();
  poses_.push_back({time_ns, T_world_body, jump_count});
}

void ScenePlotter::plot(StationLinks& links, telemetry::Bulletin& bulletin) {
  for (; const Measurement* echo = links.echoes.front(); links.echoes.pop()) {
    if (!is_due(echo->time_ns)) break;
    plot_echo(*echo, bulletin);
  }
  for (auto* ring : {&links.landmarks, &links.seen_points}) {
    for (; const StationLinks::BodyPoint* point = ring->front(); ring->pop()) {
      if (!is_due(point->time_ns)) break;
      if (const auto T_world_body = pose_at(point->time_ns))
        post(*T_world_body * point->position_m, bulletin);
    }
  }
}

bool ScenePlotter::is_due(TimeNs time_ns) const {
  // A stamp that is far ahead must not hold up those behind it.
  constexpr double kLongestWaitS = 60;
  return !poses_.empty() &&
         (time_ns <= poses_.back().time_ns || to_seconds(time_ns - poses_.back().time_ns) > kLongestWaitS);
}

std::optional<Pose> ScenePlotter::pose_at(TimeNs time_ns) const {
  const auto after = std::ranges::lower_bound(poses_, time_ns, {}, &Passed::time_ns);
  if (after == poses_.end()) return std::nullopt;
  if (after->time_ns == time_ns) return after->T_world_body;
  if (after == poses_.begin()) return std::nullopt;
  const Passed& before = *std::prev(after);
  const double gap_s = to_seconds(after->time_ns - before.time_ns);
  if (gap_s > kLongestPlottedGapS || before.jump_count != after->jump_count) return std::nullopt;
  const double share = to_seconds(time_ns - before.time_ns) / gap_s;
  const Pose& from = before.T_world_body;
  const Pose& to = after->T_world_body;
  return Pose{from.rotation.slerp(share, to.rotation),
              from.translation + share * (to.translation - from.translation)};
}

void ScenePlotter::plot_echo(const Measurement& echo, telemetry::Bulletin& bulletin) {
  const Pose& T_body_sensor = rig_.sensors.at(echo.sensor).T_body_sensor;
  if (const auto* dvl = std::get_if<DvlSample>(&echo.sample)) {
    if (const auto T_world_body = pose_at(echo.time_ns))
      post(*T_world_body * T_body_sensor.translation + Vec3(0, 0, dvl->altitude_m), bulletin);
    return;
  }
  const auto beam = sieves_.at(echo.sensor).add({echo.time_ns, std::get<ProfilerSample>(echo.sample)});
  if (!beam) return;
  const Vec3 direction(std::cos(beam->sample.angle_rad), std::sin(beam->sample.angle_rad), 0);
  if (const auto T_world_body = pose_at(beam->time_ns))
    post(*T_world_body * (T_body_sensor * Vec3(beam->sample.range_m * direction)), bulletin);
}

void ScenePlotter::post(const Vec3& position_m, telemetry::Bulletin& bulletin) {
  if (most_cells_ == 0 || !(position_m.norm() < kFarthestPlottedM)) return;
  // Cells that are two million apart share a number, and that does no harm.
  constexpr int kAxisBits = 21;
  std::uint64_t cell = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto index = static_cast<std::uint64_t>(std::llround(position_m[axis] / cell_m_));
    cell = cell << kAxisBits | (index & ((1U << kAxisBits) - 1));
  }
  if (!cells_.insert(cell).second) return;
  cells_by_age_.push_back(cell);
  if (cells_by_age_.size() > most_cells_) {
    cells_.erase(cells_by_age_.front());
    cells_by_age_.pop_front();
  }
  bulletin.add(std::array{static_cast<float>(position_m.x()), static_cast<float>(position_m.y()),
                          static_cast<float>(position_m.z())});
}

}  // namespace reckon
