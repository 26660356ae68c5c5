#include "drivers/mavlink/messages.hpp"

#include <tuple>

namespace reckon::mavlink {
namespace {

static_assert(std::endian::native == std::endian::little, "arrays are copied to the wire whole");

struct Definition {
  MessageId id;
  std::string_view name;
  std::uint8_t extra;
  Message blank;
};

constexpr auto kDefinitions = std::to_array<Definition>({
    {MessageId::heartbeat, "HEARTBEAT", 50, Heartbeat()},
    {MessageId::raw_imu, "RAW_IMU", 144, RawImu()},
    {MessageId::scaled_pressure, "SCALED_PRESSURE", 115, ScaledPressure{MessageId::scaled_pressure}},
    {MessageId::attitude, "ATTITUDE", 39, Attitude()},
    {MessageId::set_gps_global_origin, "SET_GPS_GLOBAL_ORIGIN", 41, SetGpsGlobalOrigin()},
    {MessageId::gps_global_origin, "GPS_GLOBAL_ORIGIN", 39, GpsGlobalOrigin()},
    {MessageId::command_long, "COMMAND_LONG", 152, CommandLong()},
    {MessageId::command_ack, "COMMAND_ACK", 143, CommandAck()},
    {MessageId::vision_position_estimate, "VISION_POSITION_ESTIMATE", 158, VisionPositionEstimate()},
    {MessageId::highres_imu, "HIGHRES_IMU", 93, HighresImu()},
    {MessageId::timesync, "TIMESYNC", 34, Timesync()},
    {MessageId::scaled_pressure2, "SCALED_PRESSURE2", 195, ScaledPressure{MessageId::scaled_pressure2}},
    {MessageId::scaled_pressure3, "SCALED_PRESSURE3", 131, ScaledPressure{MessageId::scaled_pressure3}},
    {MessageId::odometry, "ODOMETRY", 91, Odometry()},
    {MessageId::vision_position_delta, "VISION_POSITION_DELTA", 106, VisionPositionDelta()},
});

const Definition* definition_of(MessageId id) {
  const auto* found = std::ranges::find(kDefinitions, id, &Definition::id);
  return found == kDefinitions.end() ? nullptr : found;
}

MessageId id_of(const Message& message) {
  if (const auto* pressure = std::get_if<ScaledPressure>(&message)) return pressure->id;
  return std::ranges::find(kDefinitions, message.index(),
                           [](const Definition& definition) { return definition.blank.index(); })
      ->id;
}

auto wire_fields(Heartbeat& m) {
  return std::tie(m.custom_mode, m.type, m.autopilot, m.base_mode, m.state, m.version);
}
auto wire_fields(RawImu& m) {
  return std::tie(m.time_us, m.force, m.rate, m.field, m.instance);
}
auto wire_fields(HighresImu& m) {
  return std::tie(m.time_us, m.force_m_s2, m.rate_rad_s);
}
auto wire_fields(ScaledPressure& m) {
  return std::tie(m.time_ms, m.absolute_hpa, m.differential_hpa, m.temperature_centi_c);
}
auto wire_fields(Attitude& m) {
  return std::tie(m.time_ms, m.rpy_rad, m.rate_rad_s);
}
auto wire_fields(GpsGlobalOrigin& m) {
  return std::tie(m.latitude_e7, m.longitude_e7, m.altitude_mm);
}
auto wire_fields(SetGpsGlobalOrigin& m) {
  return std::tuple_cat(wire_fields(m.origin), std::tie(m.target_system));
}
auto wire_fields(CommandLong& m) {
  return std::tie(m.parameters, m.command, m.target_system, m.target_component, m.confirmation);
}
auto wire_fields(CommandAck& m) {
  return std::tie(m.command, m.result);
}
auto wire_fields(Timesync& m) {
  return std::tie(m.responder_ns, m.requester_ns, m.target_system, m.target_component);
}
auto wire_fields(VisionPositionEstimate& m) {
  return std::tie(m.time_us, m.position_m, m.rpy_rad, m.covariance, m.reset_counter);
}
auto wire_fields(Odometry& m) {
  return std::tie(m.time_us, m.position_m, m.orientation_wxyz, m.velocity_m_s, m.rate_rad_s,
                  m.pose_covariance, m.velocity_covariance, m.frame, m.child_frame, m.reset_counter,
                  m.estimator_type, m.quality);
}
auto wire_fields(VisionPositionDelta& m) {
  return std::tie(m.time_us, m.interval_us, m.turn_rad, m.travel_m, m.confidence);
}

/// Calls `visit(field, offset)` for each.
template <class Visit>
void for_each_field(Message& message, const Visit& visit) {
  std::size_t offset = 0;
  const auto in_turn = [&](auto&... fields) { ((visit(fields, offset), offset += sizeof(fields)), ...); };
  std::visit([&](auto& held) { std::apply(in_turn, wire_fields(held)); }, message);
}

}  // namespace

Payload encode(const Message& message) {
  Payload payload{id_of(message)};
  Message copy = message;
  for_each_field(copy, [&](const auto& field, std::size_t offset) { store(payload.bytes, offset, field); });
  return payload;
}

std::optional<Message> decode(const Payload& payload) {
  const Definition* definition = definition_of(payload.id);
  if (definition == nullptr) return std::nullopt;
  Message message = definition->blank;
  for_each_field(message, [&]<class Field>(Field& field, std::size_t offset) {
    field = load<Field>(payload.bytes, offset);
  });
  return message;
}

std::optional<std::uint8_t> checksum_extra(MessageId id) {
  const Definition* definition = definition_of(id);
  return definition != nullptr ? std::optional(definition->extra) : std::nullopt;
}

std::string_view name_of(MessageId id) {
  const Definition* definition = definition_of(id);
  return definition != nullptr ? definition->name : std::string_view();
}

}  // namespace reckon::mavlink
