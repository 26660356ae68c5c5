#include "drivers/microstrain/parts.hpp"
#include "drivers/microstrain/vocabulary.hpp"

namespace reckon {

const Driver& microstrain_driver() {
  static const Driver driver{
      .name = "microstrain",
      .keys = {"link", "baud", "delay_s", "use_yaw", "emulated_model"},
      .sensor_types = {SensorType::imu, SensorType::ahrs},
      .advice =
          "Check its power, and that TX and RX are crossed. On USB, keep ModemManager off the port. Behind a "
          "serial server, set the server to the device's baud rate: 115200 from the factory.",
      .default_baud = microstrain::kFactoryBaud,
      .make_protocol = microstrain::make_protocol,
      .make_emulator = microstrain::make_emulator,
      .read_capture = microstrain::read_capture};
  return driver;
}

}  // namespace reckon
