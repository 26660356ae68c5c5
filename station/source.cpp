#include "station/source.hpp"

#include <nlohmann/json.hpp>

namespace reckon::station {

std::optional<std::string> Source::batch(std::string_view name, std::uint64_t edition,
                                         std::size_t first) const {
  const std::scoped_lock lock(mutex_);
  if (name == "track") return track_.batch(edition, first);
  if (name == "map") return map_.batch(edition, first);
  if (name == "acoustic") return acoustic_track_.batch(edition, first);
  return std::nullopt;
}

Json Source::blank_state(std::string_view kind, const std::string& name, const std::string& place) const {
  Json state = {{"kind", kind}, {"name", name}, {"place", place}};
  for (const char* key : {"link", "pose", "health", "acoustic", "picture", "duration_s"})
    state[key] = nullptr;
  state["commands"] = Json::array();
  for (const auto& [key, table] :
       {std::pair{"track", &track_}, std::pair{"map", &map_}, std::pair{"acoustic", &acoustic_track_}}) {
    state["tables"][key] = {{"edition", table->edition()}, {"rows", table->rows()}};
  }
  return state;
}

void Source::add_to_track(double time_s, const telemetry::TrackPoint& point, double stretch) {
  const auto [north_m, east_m, down_m] = point.position_m;
  if (!std::isfinite(north_m + east_m + down_m)) return;
  // The page searches the times, so they must not run backwards, as two runs' might.
  track_end_s_ = std::max(track_end_s_, time_s);
  track_.add({track_end_s_, north_m, east_m, down_m, point.sigma_m, point.altitude_m.value_or(NAN),
              point.valid ? 1.0 : 0.0, stretch});
}

}  // namespace reckon::station
