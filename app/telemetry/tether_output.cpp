#include "app/telemetry/tether_output.hpp"

#include "common/host_clock.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Often enough to place a sonar's beams between them.
constexpr TimeNs kPoseSampleNs = 45'000'000;
constexpr std::chrono::milliseconds kTetherPoll{20};
/// How long the last health and the end of the track get to leave when the service stops.
constexpr TimeNs kFarewellNs = 2'000'000'000;
constexpr int kThumbnailQuality = 50;

std::array<float, 3> reported_triple(const Vec3& v) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z())};
}

telemetry::PoseReport pose_report_of(const NumberedPose& pose) {
  const PoseEstimate& estimate = pose.estimate;
  const Vec3 sigma_m = estimate.position_sigma_m();
  const double product = sigma_m.x() * sigma_m.y();
  telemetry::PoseReport report{
      .time_ns = estimate.time_ns,
      .validity = static_cast<std::uint8_t>(estimate.validity),
      .heading_is_true = estimate.heading_is_true,
      .position_m = to_triple(estimate.T_world_body.translation),
      .rpy_rad = reported_triple(to_rpy(estimate.T_world_body.rotation)),
      .velocity_world_m_s = reported_triple(estimate.v_world),
      .sigma_m = reported_triple(sigma_m),
      .north_east_correlation = static_cast<float>(product > 0 ? estimate.covariance(0, 1) / product : 0),
      .heading_sigma_rad = static_cast<float>(estimate.attitude_sigma_rad().z()),
      .jump_count = estimate.jump_count,
      .altitude_m = pose.altitude_m};
  if (const auto& place = estimate.geodetic) report.geodetic = {place->latitude_deg, place->longitude_deg};
  return report;
}

}  // namespace

TetherOutput::TetherOutput(TelemetrySettings settings, Rig rig, std::shared_ptr<StationLinks> links,
                           const WarningHandler& warn)
    : settings_(std::move(settings)),
      rig_(std::move(rig)),
      links_(std::move(links)),
      bulletin_(settings_.track_points, settings_.map_points),
      server_(settings_.link, bulletin_, warn),
      desk_(rig_, *links_, server_, warn),
      plotter_(rig_, settings_.map_cell_m, settings_.map_points),
      jpeg_(kThumbnailQuality),
      warn_(warn) {}

void TetherOutput::on_pose(const NumberedPose& pose) {
  if (pose.estimate.time_ns - sampled_ns_ < kPoseSampleNs) return;
  sampled_ns_ = pose.estimate.time_ns;
  poses_.push({pose_report_of(pose), pose.estimate.T_world_body});
}

void TetherOutput::on_health(const FilterHealth& /*health*/, Bytes encoded) {
  health_.write(std::make_shared<const telemetry::Buffer>(encoded.begin(), encoded.end()));
}

void TetherOutput::run(const std::stop_token& stop) {
  try {
    while (!stop.stop_requested()) step();
    const TimeNs deadline_ns = host_now_ns() + kFarewellNs;
    do {
      step();
    } while (!server_.is_up_to_date() && host_now_ns() < deadline_ns);
  } catch (const std::exception& error) {
    warn_(std::string("telemetry has failed, and poses go on without it: ") + error.what());
  }
}

void TetherOutput::step() {
  post_poses();
  bulletin_.health = health_.read();
  plotter_.plot(*links_, bulletin_);
  post_thumbnail();
  desk_.answer();
  for (const telemetry::Server::Given& given : server_.serve(kTetherPoll)) desk_.take(given);
}

void TetherOutput::post_poses() {
  for (; const Sampled* sampled = poses_.front(); poses_.pop()) {
    const telemetry::PoseReport& pose = sampled->report;
    bulletin_.pose = std::make_shared<const telemetry::PoseReport>(pose);
    plotter_.add_pose(pose.time_ns, sampled->T_world_body, pose.jump_count);
    if (pose.time_ns < track_due_ns_) continue;
    const TimeNs period_ns = to_ns(settings_.track_period_s);
    track_due_ns_ = std::max(track_due_ns_, pose.time_ns - period_ns / 2) + period_ns;
    bulletin_.add(telemetry::TrackPoint{pose.time_ns, pose.position_m,
                                        std::max(pose.sigma_m[0], pose.sigma_m[1]), pose.altitude_m,
                                        pose.validity == 0});
  }
}

void TetherOutput::post_thumbnail() {
  if (server_.has_stations() && host_now_ns() >= thumbnail_due_ns_) {
    thumbnail_due_ns_ = host_now_ns() + to_ns(settings_.thumbnail_period_s);
    links_->glimpse.ask(settings_.thumbnail_width);
  }
  auto glimpse = links_->glimpse.take();
  const auto camera = rig_.find(SensorType::camera);
  if (!glimpse || !camera) return;
  const Frame& frame = glimpse->frame;
  const mcap::Pixels pixels{frame.format, frame.width, frame.height, frame.buffer};
  const Bytes jpeg = pixels.are_whole_rows() ? jpeg_.encode(pixels) : Bytes();
  bulletin_.packed_thumbnail = std::make_shared<const telemetry::Buffer>(
      pack(telemetry::Thumbnail{frame.time_ns,
                                rig_.sensors[*camera].name,
                                static_cast<std::uint16_t>(frame.width),
                                static_cast<std::uint16_t>(frame.height),
                                {jpeg.begin(), jpeg.end()},
                                std::move(glimpse->features_px)}));
}

}  // namespace reckon
