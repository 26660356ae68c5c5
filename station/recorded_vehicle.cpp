#include "station/recorded_vehicle.hpp"

#include <nlohmann/json.hpp>

#include "station/describe.hpp"

namespace reckon::station {

bool Timeline::wants(double time_s) const {
  return entries_.empty() || time_s >= entries_.back().time_s + interval_s_;
}

void Timeline::add(double time_s, std::vector<std::uint8_t> bytes) {
  if (!wants(time_s)) return;
  held_ += bytes.size();
  entries_.push_back({time_s, std::move(bytes)});
  if (held_ <= budget_) return;
  std::vector<Entry> kept;
  held_ = 0;
  for (std::size_t k = 0; k < entries_.size(); k += 2)
    held_ += kept.emplace_back(std::move(entries_[k])).bytes.size();
  entries_ = std::move(kept);
  interval_s_ = std::max(2 * interval_s_, 0.1);
}

const Timeline::Entry* Timeline::at(double time_s) const {
  const auto later = std::ranges::upper_bound(entries_, time_s, {}, &Entry::time_s);
  return later == entries_.begin() ? nullptr : &*std::prev(later);
}

double Timeline::age_s(const Entry& entry, double time_s) const {
  return std::max(0.0, time_s - entry.time_s - 2 * interval_s_);
}

double RecordedVehicle::since_start_s(TimeNs time_ns) const {
  return to_seconds(std::clamp(time_ns, -kMaxTimeNs, kMaxTimeNs) - start_ns_.value_or(0));
}

void RecordedVehicle::add_pose(const telemetry::PoseReport& pose) {
  constexpr double kBreakS = 5;
  if (!start_ns_) start_ns_ = std::clamp(pose.time_ns, -kMaxTimeNs, kMaxTimeNs);
  const double time_s = since_start_s(pose.time_ns);
  if (time_s > duration_s_ + kBreakS) ++stretch_;
  duration_s_ = std::max(duration_s_, time_s);
  if (!poses_.wants(time_s)) return;
  static_assert(std::is_trivially_copyable_v<telemetry::PoseReport>);
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(&pose);
  poses_.add(time_s, {bytes, bytes + sizeof(pose)});
  const float sigma_m = std::max(pose.sigma_m[0], pose.sigma_m[1]);
  add_to_track(time_s, {pose.time_ns, pose.position_m, sigma_m, pose.altitude_m, pose.validity == 0},
               stretch_);
}

void RecordedVehicle::add_health(std::vector<std::uint8_t> message) {
  healths_.add(duration_s_, std::move(message));
}

bool RecordedVehicle::wants_picture(TimeNs time_ns) const {
  return has_poses() && pictures_.wants(since_start_s(time_ns));
}

void RecordedVehicle::add_picture(const telemetry::Thumbnail& picture) {
  const std::string described = describe_picture(picture);
  pictures_.add(since_start_s(picture.time_ns), {described.begin(), described.end()});
}

void RecordedVehicle::add_map_point(double north_m, double east_m, double down_m) {
  if (std::isfinite(north_m + east_m + down_m)) map_.add({north_m, east_m, down_m});
}

Json RecordedVehicle::state(double /*now_s*/, double at_s) const {
  const std::scoped_lock lock(mutex_);
  at_s = std::clamp(at_s, 0.0, duration_s_);
  Json state = blank_state("recording", name_, place_);
  state["duration_s"] = duration_s_;
  if (const auto* entry = poses_.at(at_s)) {
    const auto pose = load<telemetry::PoseReport, std::endian::native>(entry->bytes, 0);
    state["pose"] = describe_pose(pose, entry->time_s, poses_.age_s(*entry, at_s));
  }
  if (const auto* entry = healths_.at(at_s))
    state["health"] = describe_health(entry->bytes, healths_.age_s(*entry, at_s));
  if (const auto* entry = pictures_.at(at_s))
    state["picture"] = {{"serial", entry->time_s}, {"age_s", pictures_.age_s(*entry, at_s)}};
  return state;
}

std::string RecordedVehicle::picture(double at_s) const {
  const auto* entry = pictures_.at(std::clamp(at_s, 0.0, duration_s_));
  return entry != nullptr ? std::string(text_of(entry->bytes)) : std::string();
}

}  // namespace reckon::station
