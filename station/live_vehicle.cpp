#include "station/live_vehicle.hpp"

#include <nlohmann/json.hpp>

#include "schemas/health_generated.h"
#include "station/command_json.hpp"
#include "station/describe.hpp"

namespace reckon::station {
namespace {

constexpr std::size_t kCommandsKept = 30;
constexpr std::size_t kMaxWaitingPoints = 100'000;
/// Far more than two quartz clocks drift apart, so that their drift never passes for delay.
constexpr double kClockDrift = 1e-3;

}  // namespace

void LiveVehicle::receive(const telemetry::Event& event, double now_s) {
  const std::scoped_lock lock(mutex_);
  std::visit([&](const auto& report) { take(report, now_s); }, event);
}

void LiveVehicle::take(const telemetry::Hello& hello, double /*now_s*/) {
  // The earlier run's track stays, as a stretch of its own. Its map may be in another frame, and goes.
  hello_ = hello;
  run_offset_s_ = least_offset_s_ = std::nullopt;
  waiting_points_.clear();
  next_track_point_ = track_points_due_ = 0;
  ++stretch_;
  map_.clear();
}

void LiveVehicle::take(const telemetry::PoseReport& pose, double now_s) {
  // A vehicle whose filter has stopped may repeat its last pose, which makes that no fresher.
  if (least_offset_s_ && pose_ && pose.time_ns == pose_->time_ns) return;
  place_run_in_time(pose.time_ns, now_s);
  const double vehicle_s = to_seconds(pose.time_ns);
  const double least_offset_s =
      std::min(now_s - vehicle_s, least_offset_s_.value_or(HUGE_VAL) + kClockDrift * (now_s - pose_came_s_));
  least_offset_s_ = least_offset_s;
  pose_ = pose;
  pose_made_s_ = vehicle_s + least_offset_s;
  pose_time_s_ = vehicle_s + run_offset_s_.value_or(0);
  pose_came_s_ = now_s;
}

void LiveVehicle::take(const telemetry::HealthReport& health, double now_s) {
  health_ = health.encoded;
  health_came_s_ = now_s;
  const TimeNs last_pose_ns = msg::GetHealth(health_.data())->timestamp_ns();
  if (last_pose_ns != 0) place_run_in_time(last_pose_ns, now_s);
}

void LiveVehicle::take(const telemetry::TrackRun& run, double /*now_s*/) {
  if (run.first != next_track_point_) ++stretch_;
  if (waiting_points_.size() > kMaxWaitingPoints) waiting_points_.clear();
  for (const telemetry::TrackPoint& point : run.points) waiting_points_.emplace_back(point, stretch_);
  next_track_point_ = run.first + run.points.size();
  track_points_due_ = run.total - std::min(run.total, next_track_point_);
  extend_track();
}

void LiveVehicle::take(const telemetry::MapRun& run, double /*now_s*/) {
  for (const auto& [north_m, east_m, down_m] : run.points_m) {
    if (std::isfinite(north_m + east_m + down_m)) map_.add({north_m, east_m, down_m});
  }
}

void LiveVehicle::take(const telemetry::Thumbnail& picture, double now_s) {
  picture_ = describe_picture(picture);
  picture_came_s_ = now_s;
  ++pictures_;
}

void LiveVehicle::take(const telemetry::Acknowledgement& answer, double /*now_s*/) {
  const auto sent = std::ranges::find(commands_, answer.id, &SentCommand::id);
  if (sent != commands_.end()) sent->answer = answer;
}

void LiveVehicle::place_run_in_time(TimeNs vehicle_ns, double now_s) {
  if (run_offset_s_) return;
  run_offset_s_ = now_s - to_seconds(vehicle_ns);
  extend_track();
}

void LiveVehicle::extend_track() {
  if (!run_offset_s_) return;
  const double offset_s = *run_offset_s_;
  for (const auto& [point, stretch] : waiting_points_)
    add_to_track(to_seconds(point.time_ns) + offset_s, point, stretch);
  waiting_points_.clear();
}

void LiveVehicle::hear(const telemetry::AcousticStatus& status, double now_s) {
  const std::scoped_lock lock(mutex_);
  // An echo, or a second modem, brings the same status again.
  if (acoustic_ && acoustic_->sequence == status.sequence && acoustic_->uptime_s == status.uptime_s) return;
  acoustic_ = status;
  acoustic_came_s_ = now_s;
  if (!status.has_pose) return;
  const telemetry::LatLon place = status.geodetic.value_or(telemetry::LatLon{NAN, NAN});
  acoustic_track_.add({now_s, status.north_m, status.east_m, status.depth_m, status.sigma_m,
                       status.altitude_m.value_or(NAN), place.latitude_deg, place.longitude_deg});
}

std::optional<std::uint64_t> LiveVehicle::send(const telemetry::Command& command) {
  if (!client_) return std::nullopt;
  // Held across the sending, so that the answer finds its command in the list.
  const std::scoped_lock lock(mutex_);
  commands_.push_back({client_->send(command), command});
  if (commands_.size() > kCommandsKept) commands_.pop_front();
  return commands_.back().id;
}

Json LiveVehicle::describe_link(const telemetry::LinkStatus& link) const {
  constexpr std::array kStates = {"connecting", "up", "lost"};
  return {{"state", kStates.at(static_cast<std::size_t>(link.state))},
          {"silent_s", link.silent_s},
          {"problem", link.problem},
          {"accepts_commands", hello_.accepts_commands},
          {"track_points_due", track_points_due_}};
}

Json LiveVehicle::state(double now_s, double /*at_s*/) const {
  constexpr std::array kOutcomes = {"applied", "refused", "unanswered"};
  const std::scoped_lock lock(mutex_);
  const std::string& own_name = hello_.vehicle.empty() ? place_ : hello_.vehicle;
  Json state = blank_state("live", given_name_.empty() ? own_name : given_name_, place_);
  if (client_) state["link"] = describe_link(client_->status());
  if (pose_) state["pose"] = describe_pose(*pose_, pose_time_s_, now_s - pose_made_s_);
  if (!health_.empty()) state["health"] = describe_health(health_, now_s - health_came_s_);
  if (acoustic_)
    state["acoustic"] = describe_acoustic(*acoustic_, acoustic_came_s_, now_s - acoustic_came_s_);
  if (pictures_ > 0) state["picture"] = {{"serial", pictures_}, {"age_s", now_s - picture_came_s_}};
  for (const SentCommand& sent : commands_) {
    state["commands"].push_back(
        {{"id", sent.id},
         {"command", describe_command(sent.command)},
         {"outcome", sent.answer ? kOutcomes.at(static_cast<std::size_t>(sent.answer->outcome)) : "sent"},
         {"reason", sent.answer ? sent.answer->reason : ""}});
  }
  return state;
}

std::string LiveVehicle::picture(double /*at_s*/) const {
  const std::scoped_lock lock(mutex_);
  return picture_;
}

}  // namespace reckon::station
