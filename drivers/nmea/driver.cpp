#include "drivers/driver.hpp"

#include "drivers/nmea/emulator.hpp"
#include "drivers/nmea/receiver.hpp"

namespace reckon {

const Driver& nmea_driver() {
  static const Driver driver{
      .name = "nmea",
      .keys = {"link", "baud", "delay_s", "sigma_m", "silence_limit_s", "use_time"},
      .sensor_types = {SensorType::fix},
      .advice =
          "Check 'baud' (4800, 9600, 38400 and 115200 are common), that GGA is switched on and has a "
          "checksum, "
          "and that gpsd does not hold the port. Over UDP, the sender must aim at this computer's address "
          "and port.",
      .default_baud = nmea::kUsualBaud,
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& sink) -> std::unique_ptr<Protocol> {
        return std::make_unique<nmea::Receiver>(setup, sink);
      },
      .make_emulator = nmea::make_emulator};
  return driver;
}

}  // namespace reckon
