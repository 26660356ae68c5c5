#include "drivers/driver.hpp"

#include "drivers/zeromq/emulator.hpp"
#include "drivers/zeromq/pull_device.hpp"

namespace reckon {

const Driver& zeromq_driver() {
  static const Driver driver{
      .name = "zeromq",
      .keys = {"endpoint", "max_age_s", "silence_s", "delay_s"},
      .sensor_types = {SensorType::imu, SensorType::gyro, SensorType::ahrs, SensorType::dvl,
                       SensorType::depth, SensorType::fix, SensorType::landmarks, SensorType::profiler,
                       SensorType::sidescan},
      .takes_many = true,
      .advice =
          "Check that the sending program runs, that it connects a PUSH socket to this endpoint, and that "
          "it names the sensors as the vehicle's file does.",
      .make_device = [](const DeviceSetup& setup,
                        DeviceSink& /*sink*/) { return zeromq::make_pull_device(setup); },
      .make_emulator = zeromq::make_sender_emulator,
      .emulator_has_link = false};
  return driver;
}

}  // namespace reckon
