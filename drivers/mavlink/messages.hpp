// The MAVLink messages that Reckon sends or reads, with their fields in the order and the units of the wire.
#pragma once

#include <optional>
#include <variant>

#include "common/bytes.hpp"

namespace reckon::mavlink {

enum class MessageId : std::uint32_t {
  heartbeat = 0,
  raw_imu = 27,
  scaled_pressure = 29,
  attitude = 30,
  set_gps_global_origin = 48,
  gps_global_origin = 49,
  command_long = 76,
  command_ack = 77,
  vision_position_estimate = 102,
  highres_imu = 105,
  timesync = 111,
  scaled_pressure2 = 137,
  scaled_pressure3 = 143,
  odometry = 331,
  vision_position_delta = 11011,
};

inline constexpr std::uint8_t kAutopilotComponent = 1;
inline constexpr std::uint8_t kOdometryComponent = 197;

using Floats3 = std::array<float, 3>;
/// The upper triangle of a 6 by 6 matrix, by rows.
using Covariance = std::array<float, 21>;

struct Heartbeat {
  enum Type : std::uint8_t { submarine = 12, onboard_controller = 18 };
  enum Autopilot : std::uint8_t { ardupilot = 3, none = 8, px4 = 12 };
  enum State : std::uint8_t { standby = 3, active = 4 };

  std::uint32_t custom_mode = 0;
  std::uint8_t type = onboard_controller;
  std::uint8_t autopilot = none;
  std::uint8_t base_mode = 0;
  std::uint8_t state = active;
  std::uint8_t version = 3;
};

/// The units are ArduPilot's. The standard leaves them open.
struct RawImu {
  static constexpr double kForceStepMS2 = 9.80665e-3;
  static constexpr double kRateStepRadS = 1e-3;

  std::uint64_t time_us = 0;
  std::array<std::int16_t, 3> force{};
  std::array<std::int16_t, 3> rate{};
  std::array<std::int16_t, 3> field{};
  std::uint8_t instance = 0;
};

struct HighresImu {
  std::uint64_t time_us = 0;
  Floats3 force_m_s2{};
  Floats3 rate_rad_s{};
};

struct ScaledPressure {
  /// There is one for each of three sensors. It is no field.
  MessageId id = MessageId::scaled_pressure2;
  std::uint32_t time_ms = 0;
  float absolute_hpa = 0;
  float differential_hpa = 0;
  std::int16_t temperature_centi_c = 0;
};

struct Attitude {
  std::uint32_t time_ms = 0;
  Floats3 rpy_rad{};
  Floats3 rate_rad_s{};
};

struct GpsGlobalOrigin {
  std::int32_t latitude_e7 = 0;
  std::int32_t longitude_e7 = 0;
  std::int32_t altitude_mm = 0;
};

struct SetGpsGlobalOrigin {
  GpsGlobalOrigin origin;
  std::uint8_t target_system = 0;
};

struct CommandLong {
  /// Its parameters are a message's id, and microseconds.
  static constexpr std::uint16_t kSetMessageInterval = 511;

  std::array<float, 7> parameters{};
  std::uint16_t command = 0;
  std::uint8_t target_system = 0;
  std::uint8_t target_component = 0;
  std::uint8_t confirmation = 0;
};

struct CommandAck {
  enum Result : std::uint8_t { accepted = 0, denied = 2, unsupported = 3 };

  std::uint16_t command = 0;
  std::uint8_t result = accepted;
};

struct Timesync {
  /// 0 in a request.
  std::int64_t responder_ns = 0;
  std::int64_t requester_ns = 0;
  /// 0 for all.
  std::uint8_t target_system = 0;
  std::uint8_t target_component = 0;
};

struct VisionPositionEstimate {
  std::uint64_t time_us = 0;
  Floats3 position_m{};
  Floats3 rpy_rad{};
  Covariance covariance{};
  std::uint8_t reset_counter = 0;
};

struct Odometry {
  enum Axes : std::uint8_t { local_ned = 1, body_frd = 12, local_frd = 20 };
  static constexpr std::uint8_t kVisualInertial = 3;

  std::uint64_t time_us = 0;
  Floats3 position_m{};
  std::array<float, 4> orientation_wxyz{};
  Floats3 velocity_m_s{};
  Floats3 rate_rad_s{};
  Covariance pose_covariance{};
  Covariance velocity_covariance{};
  std::uint8_t frame = local_frd;
  std::uint8_t child_frame = body_frd;
  std::uint8_t reset_counter = 0;
  std::uint8_t estimator_type = kVisualInertial;
  std::int8_t quality = 0;
};

struct VisionPositionDelta {
  std::uint64_t time_us = 0;
  std::uint64_t interval_us = 0;
  Floats3 turn_rad{};
  /// Along the body's axes at the interval's end.
  Floats3 travel_m{};
  float confidence = 0;
};

using Message =
    std::variant<Heartbeat, RawImu, HighresImu, ScaledPressure, Attitude, GpsGlobalOrigin, SetGpsGlobalOrigin,
                 CommandLong, CommandAck, Timesync, VisionPositionEstimate, Odometry, VisionPositionDelta>;

/// A message's bytes, filled up with the zeros that a sender leaves off.
struct Payload {
  MessageId id = MessageId::heartbeat;
  std::array<std::uint8_t, 255> bytes{};
};

[[nodiscard]] Payload encode(const Message& message);
/// Nothing for any other message.
[[nodiscard]] std::optional<Message> decode(const Payload& payload);

/// The byte that stands for a message's layout in its checksum. Nothing for any other message.
[[nodiscard]] std::optional<std::uint8_t> checksum_extra(MessageId id);
/// As the standard writes it. Empty for any other message.
[[nodiscard]] std::string_view name_of(MessageId id);

}  // namespace reckon::mavlink
