#include "station/describe.hpp"

#include <nlohmann/json.hpp>

#include "schemas/health_generated.h"
#include "schemas/pose_generated.h"

namespace reckon::station {
namespace {

std::string text_or_empty(const flatbuffers::String* text) {
  return text != nullptr ? text->str() : std::string();
}

Json describe_place(const std::optional<telemetry::LatLon>& place) {
  return place ? Json::array({place->latitude_deg, place->longitude_deg}) : Json();
}

const char* validity_name(std::uint8_t validity) {
  return msg::EnumNameValidity(static_cast<msg::Validity>(validity));
}

Json describe_sensor(const msg::SensorHealth& sensor) {
  return {{"name", text_or_empty(sensor.name())},
          {"type", text_or_empty(sensor.sensor_type())},
          {"condition", msg::EnumNameCondition(sensor.condition())},
          {"switched_off", sensor.switched_off()},
          {"rate_hz", sensor.rate_hz()},
          {"used", sensor.used()},
          {"rejected", sensor.rejected()},
          {"dropped", sensor.dropped()},
          {"noise_factor", sensor.noise_factor()}};
}

}  // namespace

Json describe_pose(const telemetry::PoseReport& pose, double time_s, double age_s) {
  return {{"time_s", time_s},
          {"age_s", age_s},
          {"validity", validity_name(pose.validity)},
          {"heading_is_true", pose.heading_is_true},
          {"position_m", pose.position_m},
          {"rpy_rad", pose.rpy_rad},
          {"speed_m_s", std::hypot(pose.velocity_world_m_s[0], pose.velocity_world_m_s[1])},
          {"sigma_m", {pose.sigma_m[0], pose.sigma_m[1]}},
          {"correlation", pose.north_east_correlation},
          {"altitude_m", pose.altitude_m.value_or(NAN)},
          {"geodetic", describe_place(pose.geodetic)}};
}

Json describe_acoustic(const telemetry::AcousticStatus& status, double time_s, double age_s) {
  telemetry::PoseReport pose;
  pose.validity = status.validity;
  pose.heading_is_true = status.heading_is_true;
  pose.position_m = {status.north_m, status.east_m, status.depth_m};
  pose.rpy_rad[2] = static_cast<float>(status.heading_rad);
  pose.velocity_world_m_s[0] = static_cast<float>(status.speed_m_s);
  pose.sigma_m.fill(static_cast<float>(status.sigma_m));
  pose.altitude_m = static_cast<float>(status.altitude_m.value_or(NAN));
  pose.geodetic = status.geodetic;
  return {{"age_s", age_s},
          {"pose", status.has_pose ? describe_pose(pose, time_s, age_s) : Json()},
          {"recording", status.recording},
          {"troubled_sensors", status.troubled_sensors}};
}

Json describe_health(Bytes message, double age_s) {
  const msg::Health& health = *msg::GetHealth(message.data());
  Json described = {{"age_s", age_s}, {"stopping", health.stopping()}};
  described["sensors"] = described["devices"] = Json::array();
  if (health.sensors() != nullptr) {
    for (const msg::SensorHealth* sensor : *health.sensors())
      described["sensors"].push_back(describe_sensor(*sensor));
  }
  if (health.devices() != nullptr) {
    for (const msg::DeviceHealth* device : *health.devices()) {
      described["devices"].push_back({{"name", text_or_empty(device->name())},
                                      {"state", msg::EnumNameDeviceState(device->state())},
                                      {"problem", text_or_empty(device->problem())}});
    }
  }
  // Old recordings lack some of these tables.
  const msg::RecordHealth* record = health.record();
  described["record"] = record != nullptr ? msg::EnumNameRecordState(record->state()) : "off";
  described["record_problem"] = record != nullptr ? text_or_empty(record->problem()) : "";
  described["vision"] =
      health.vision() != nullptr ? msg::EnumNameVisionState(health.vision()->state()) : "off";
  described["mapping"] =
      health.mapping() != nullptr ? msg::EnumNameMappingState(health.mapping()->state()) : "off";
  return described;
}

std::string describe_picture(const telemetry::Thumbnail& picture) {
  const Json head = {{"camera", picture.camera},
                     {"width", picture.width},
                     {"height", picture.height},
                     {"features_px", picture.features_px}};
  return json_text(head) + '\n' + std::string(text_of(picture.jpeg));
}

std::string json_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace reckon::station
