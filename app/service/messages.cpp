#include "app/service/messages.hpp"

#include "common/sample_table.hpp"
#include "ipc/topics.hpp"
#include "schemas/health_generated.h"
#include "schemas/pose_generated.h"
#include "schemas/smoothed_generated.h"

namespace reckon {
namespace {

static_assert(static_cast<int>(msg::Validity::MAX) == static_cast<int>(Validity::no_scale));
static_assert(static_cast<int>(msg::Condition::MAX) == static_cast<int>(SensorCondition::unused));
static_assert(static_cast<int>(msg::RecordState::MAX) == static_cast<int>(RecordState::stopped));
static_assert(static_cast<int>(msg::VisionState::MAX) == static_cast<int>(VisionState::stalled));
static_assert(static_cast<int>(msg::MappingState::MAX) == static_cast<int>(MappingState::failed));
static_assert(static_cast<int>(msg::SmoothingState::MAX) == static_cast<int>(SmoothingState::failed));

msg::Vector3 to_message(const Vec3& v) {
  return {v.x(), v.y(), v.z()};
}

msg::Transform to_message(const Pose& pose) {
  const Quat& q = pose.rotation;
  return {to_message(pose.translation), {q.x(), q.y(), q.z(), q.w()}};
}

flatbuffers::Offset<msg::RecordHealth> to_message(const RecordStatus& record,
                                                  flatbuffers::FlatBufferBuilder& builder) {
  const auto problem = builder.CreateString(record.problem.view());
  const auto part = builder.CreateString(record.part.view());
  return msg::CreateRecordHealth(builder, static_cast<msg::RecordState>(record.state), problem, part,
                                 record.bytes, record.parts, record.deleted_parts, record.failures,
                                 record.unsaved, record.dropped_measurements, record.dropped_frames,
                                 record.dropped_raw, record.dropped_published);
}

flatbuffers::Offset<msg::VisionHealth> to_message(const VisionStatus& vision,
                                                  flatbuffers::FlatBufferBuilder& builder) {
  const TrackerFigures& tracker = vision.tracker;
  const AdjusterFigures& adjuster = vision.adjuster;
  return msg::CreateVisionHealth(builder, static_cast<msg::VisionState>(vision.state), tracker.features,
                                 adjuster.inliers, adjuster.noise_px, tracker.frames, tracker.pairs,
                                 adjuster.frames, adjuster.located, adjuster.keyframes, adjuster.losses,
                                 vision.frames_dropped, vision.frames_unreadable, tracker.time.mean_ms,
                                 adjuster.time.mean_ms);
}

flatbuffers::Offset<msg::MappingHealth> to_message(const MappingStatus& mapping,
                                                   flatbuffers::FlatBufferBuilder& builder) {
  const MapperStatus& mapper = mapping.mapper;
  return msg::CreateMappingHealth(
      builder, static_cast<msg::MappingState>(mapping.state), mapper.relocalised, mapper.submaps, mapper.maps,
      mapper.joins, mapper.landmarks, mapper.loops, mapper.refused_loops, mapper.solutions, mapper.postponed,
      mapper.restarts, mapping.submaps_lost, mapping.saves, mapping.failed_saves, mapper.views,
      mapping.views_dropped, mapper.patches, mapper.evicted_patches, mapper.ties, mapper.refused_ties);
}

}  // namespace

std::span<const std::uint8_t> encode_pose(const NumberedPose& pose, flatbuffers::FlatBufferBuilder& builder) {
  const PoseEstimate& estimate = pose.estimate;
  const msg::Transform corrected = to_message(estimate.T_world_body);
  const msg::Transform smooth = to_message(estimate.T_smooth_body);
  const msg::Vector3 v_world = to_message(estimate.v_world);
  const msg::Vector3 v_body = to_message(estimate.v_body);
  const msg::Vector3 rate = to_message(estimate.rate_body);
  const msg::Vector3 jump = to_message(estimate.last_jump_m);
  const Geodetic place = estimate.geodetic.value_or(Geodetic());
  const msg::LatLon geodetic(place.latitude_deg, place.longitude_deg);

  builder.Clear();
  const auto covariance = builder.CreateVector(estimate.covariance.data(), estimate.covariance.size());
  msg::FinishPoseBuffer(
      builder,
      msg::CreatePose(builder, kSchemaVersion, pose.sequence, estimate.time_ns, estimate.valid(),
                      static_cast<msg::Validity>(estimate.validity), &corrected, &smooth, &v_world, &v_body,
                      &rate, covariance, estimate.geodetic ? &geodetic : nullptr, estimate.heading_is_true,
                      estimate.jump_count, &jump, estimate.last_jump_heading_rad, estimate.has_scale));
  return {builder.GetBufferPointer(), builder.GetSize()};
}

std::span<const std::uint8_t> encode_smoothed(const NumberedLaggedPose& numbered,
                                              flatbuffers::FlatBufferBuilder& builder) {
  const LaggedPose& pose = numbered.pose;
  const msg::Transform corrected = to_message(pose.T_world_body);
  const msg::Vector3 sigma = to_message(pose.filter_sigma_m.value_or(Vec3::Zero()));
  const Geodetic place = pose.geodetic.value_or(Geodetic());
  const msg::LatLon geodetic(place.latitude_deg, place.longitude_deg);

  builder.Clear();
  msg::FinishSmoothedBuffer(
      builder, msg::CreateSmoothed(builder, kSchemaVersion, numbered.sequence, pose.time_ns, pose.hindsight_s,
                                   static_cast<msg::Validity>(pose.validity), &corrected,
                                   pose.filter_sigma_m ? &sigma : nullptr,
                                   pose.geodetic ? &geodetic : nullptr, pose.heading_is_true));
  return {builder.GetBufferPointer(), builder.GetSize()};
}

std::span<const std::uint8_t> encode_health(const FilterHealth& health, const Rig& rig,
                                            std::span<const std::uint64_t> lost,
                                            std::span<const DeviceHealth> devices, const RecordStatus& record,
                                            flatbuffers::FlatBufferBuilder& builder,
                                            const VisionStatus& vision, const MappingStatus& mapping,
                                            const SmoothingStatus& smoothing) {
  builder.Clear();
  std::vector<flatbuffers::Offset<msg::SensorHealth>> sensor_tables;
  for (std::size_t id = 0; id < rig.sensors.size(); ++id) {
    const SensorStatus& status = health.sensors.at(id);
    const FusionReport& last = status.last;
    const auto name = builder.CreateString(rig.sensors[id].name);
    const auto type = builder.CreateString(name_of(rig.sensors[id].type));
    const auto innovation = builder.CreateVector(last.innovation.data(), last.size);
    const auto sigma = builder.CreateVector(last.innovation_sigma.data(), last.size);
    sensor_tables.push_back(msg::CreateSensorHealth(
        builder, name, type, static_cast<msg::Condition>(status.condition), status.rate_hz, status.used,
        status.rejected, status.dropped + lost[id], status.too_late, lost[id], status.recoveries,
        last.test_ratio, innovation, sigma, last.noise_factor, health.switched_off.test(id)));
  }
  std::vector<flatbuffers::Offset<msg::DeviceHealth>> device_tables;
  for (const DeviceHealth& device : devices) {
    const DeviceStatus& status = device.status;
    const auto name = builder.CreateString(device.name);
    const auto identity = builder.CreateString(status.identity.view());
    const auto problem = builder.CreateString(status.problem.view());
    device_tables.push_back(msg::CreateDeviceHealth(
        builder, name, device.ring_overflows, static_cast<msg::DeviceState>(status.state), problem, identity,
        status.interruptions, status.bytes, status.good_frames, status.bad_frames));
  }
  const auto record_table = to_message(record, builder);
  const auto vision_table = to_message(vision, builder);
  const auto mapping_table = to_message(mapping, builder);
  const auto smoothing_table =
      msg::CreateSmoothingHealth(builder, static_cast<msg::SmoothingState>(smoothing.state), smoothing.poses,
                                 smoothing.poses_dropped, smoothing.overflows);
  msg::FinishHealthBuffer(
      builder, msg::CreateHealthDirect(builder, kSchemaVersion, health.uptime_s, health.pose_time_ns,
                                       health.pose_valid, health.poses, health.poses_dropped,
                                       health.settled_early, health.stopping, &sensor_tables, &device_tables,
                                       record_table, vision_table, mapping_table, smoothing_table));
  return {builder.GetBufferPointer(), builder.GetSize()};
}

}  // namespace reckon
