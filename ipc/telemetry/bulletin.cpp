#include "ipc/telemetry/bulletin.hpp"

namespace reckon::telemetry {
namespace {

template <class Run, class Point>
Run run_from(const std::deque<Point>& held, std::uint64_t total, std::uint64_t first, std::size_t most) {
  const std::uint64_t oldest = total - held.size();
  first = std::clamp(first, oldest, total);
  const auto begin = held.begin() + static_cast<std::ptrdiff_t>(first - oldest);
  const auto count = static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(most, total - first));
  return {first, std::vector<Point>(begin, begin + count), total};
}

}  // namespace

void Bulletin::add(const TrackPoint& point) {
  track_.push_back(point);
  if (track_.size() > track_capacity_) track_.pop_front();
  ++track_total_;
}

void Bulletin::add(const std::array<float, 3>& map_point_m) {
  map_.push_back(map_point_m);
  if (map_.size() > map_capacity_) map_.pop_front();
  ++map_total_;
}

TrackRun Bulletin::track_from(std::uint64_t first, std::size_t most) const {
  return run_from<TrackRun>(track_, track_total_, first, most);
}

MapRun Bulletin::map_from(std::uint64_t first, std::size_t most) const {
  return run_from<MapRun>(map_, map_total_, first, most);
}

}  // namespace reckon::telemetry
