#include "app/telemetry/acoustic_output.hpp"

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"
#include "estimator/geometry/rotation.hpp"
#include "schemas/health_generated.h"

namespace reckon {

void AcousticOutput::on_pose(const NumberedPose& pose) {
  const PoseEstimate& estimate = pose.estimate;
  const Vec3& position_m = estimate.T_world_body.translation;
  telemetry::AcousticStatus& status = known_.status;
  status.validity = static_cast<std::uint8_t>(estimate.validity);
  status.heading_is_true = estimate.heading_is_true;
  status.geodetic.reset();
  if (const auto& place = estimate.geodetic) status.geodetic = {place->latitude_deg, place->longitude_deg};
  status.north_m = position_m.x();
  status.east_m = position_m.y();
  status.depth_m = position_m.z();
  status.altitude_m = pose.altitude_m;
  status.heading_rad = to_rpy(estimate.T_world_body.rotation).z();
  status.speed_m_s = estimate.v_world.head<2>().norm();
  status.sigma_m = estimate.position_sigma_m().head<2>().maxCoeff();
  known_.posed_ns = host_now_ns();
  latest_.write(known_);
}

void AcousticOutput::on_health(const FilterHealth& health, Bytes encoded) {
  const msg::Health& message = *msg::GetHealth(encoded.data());
  telemetry::AcousticStatus& status = known_.status;
  status.uptime_s = static_cast<std::uint32_t>(health.uptime_s);
  status.recording = message.record()->state() == msg::RecordState::recording;
  status.troubled_sensors = 0;
  for (unsigned id = 0; id < message.sensors()->size(); ++id) {
    const SensorCondition condition = health.sensors.at(id).condition;
    if (condition != SensorCondition::ok && condition != SensorCondition::unused)
      status.troubled_sensors |= 1U << std::min(id, 15U);
  }
  latest_.write(known_);
}

void AcousticOutput::run(const std::stop_token& stop) {
  constexpr double kStalePoseS = 2;
  const StoppableSleep sleep(stop);
  std::string told;
  for (std::uint8_t sequence = 0;; ++sequence) {
    sleep(settings_.period_s);
    if (stop.stop_requested()) return;
    auto [status, posed_ns] = latest_.read();
    status.vehicle = settings_.id;
    status.sequence = sequence;
    status.has_pose = to_seconds(host_now_ns() - posed_ns) < kStalePoseS;
    if (!status.has_pose) status.validity = static_cast<std::uint8_t>(Validity::unaided);
    const std::string problem = send(status);
    if (std::exchange(told, problem) == problem) continue;
    warn_("the acoustic modem at " + in_quotes(settings_.link.text()) +
          (problem.empty() ? " takes the status again" : " gets no status: " + problem));
  }
}

std::string AcousticOutput::send(const telemetry::AcousticStatus& status) {
  // What the modem says is of no use here, but must not pile up.
  std::array<std::uint8_t, 4096> ignored{};
  if (stream_ && !stream_->read(ignored)) stream_.reset();
  ShortText problem;
  if (!stream_) stream_ = open_stream(settings_.link, settings_.baud, problem);
  if (!stream_) return std::string(problem.view());
  if (stream_->write(encode(status))) return {};
  stream_.reset();
  return "it does not take the bytes";
}

}  // namespace reckon
