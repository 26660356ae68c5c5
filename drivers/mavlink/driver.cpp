#include "drivers/mavlink/driver.hpp"

#include "drivers/mavlink/companion.hpp"
#include "drivers/mavlink/emulator.hpp"

namespace reckon {

const Driver& mavlink_driver() {
  static const Driver driver{
      .name = "mavlink",
      .keys = {"link", "baud", "delay_s", "system_id", "imu_message", "pressure_message", "water",
               "density_kg_m3", "surface_pressure_pa"},
      .sensor_types = {SensorType::imu, SensorType::ahrs, SensorType::depth},
      .advice =
          "Check 'system_id', and that the autopilot or its router has an endpoint for this link: a UDP "
          "client "
          "for udp://, a UDP server for udpout://. On a serial port, check 'baud' and that the port speaks "
          "MAVLink.",
      .default_baud = mavlink::kUsualBaud,
      .answers_datagrams = true,
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& sink) -> std::unique_ptr<Protocol> {
        return std::make_unique<mavlink::Companion>(setup, sink);
      },
      .make_emulator = mavlink::make_emulator};
  return driver;
}

}  // namespace reckon
