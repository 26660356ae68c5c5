#pragma once

#include "drivers/bar30/judgement.hpp"
#include "drivers/clock/clock_map.hpp"
#include "drivers/device.hpp"
#include "drivers/mavlink/barometer.hpp"

namespace reckon::mavlink {

/// One of the autopilot's messages, which feeds one sensor.
struct Stream {
  SensorId sensor = 0;
  SensorType type = SensorType::imu;
  double rate_hz = 0;
  /// An IMU's is not known until the autopilot has said what it is.
  std::optional<MessageId> message;

  /// Each has its own, because the stamps of different messages do not come in order.
  ClockMap clock{0};
  TimeNs last_device_ns = kNever;
  TimeNs last_stamp_ns = kNever;
  /// Since the rates were last checked, and how many checks in a row found too few.
  int heard = 0;
  int slow_checks = 0;
};

/// Turns the autopilot's messages into measurements on the host's clock.
class Sensors {
 public:
  Sensors(const DeviceSetup& setup, DeviceSink& sink);

  /// The autopilot may have been off.
  void restart();
  /// From its heartbeat.
  void learn_autopilot(std::uint8_t autopilot);
  /// Returns whether a sensor wanted it. `link_delay_ns` is the least time that a message takes to come.
  bool take(MessageId id, const Message& message, TimeNs arrival_ns, TimeNs link_delay_ns);

  [[nodiscard]] std::span<Stream> streams() { return streams_; }
  [[nodiscard]] bool empty() const { return streams_.empty(); }
  [[nodiscard]] std::string_view remark() const { return surface_.remark(); }

 private:
  struct Reading {
    std::uint64_t time_us = 0;
    bool is_possible = false;
    /// Nothing while the air's pressure is being measured.
    std::optional<Sample> sample;
  };

  Reading read(const Message& message);
  Reading read_pressure(const ScaledPressure& pressure);

  DeviceSink& sink_;
  TimeNs delay_ns_;
  std::optional<MessageId> stated_imu_message_;
  std::optional<Barometer> barometer_;
  bar30::Surface surface_;
  std::vector<Stream> streams_;
};

}  // namespace reckon::mavlink
