#include "drivers/teledyne/capture.hpp"
#include "drivers/teledyne/emulator.hpp"
#include "drivers/teledyne/protocol.hpp"

namespace reckon {

const Driver& teledyne_driver() {
  static const Driver driver{
      .name = "teledyne",
      .keys = teledyne::setting_keys(),
      .sensor_types = {SensorType::dvl, SensorType::ahrs, SensorType::depth},
      .advice =
          "Check its power, that TX and RX are crossed, and that the adapter matches it (RS-232 or RS-422). "
          "A serial server must be set to the unit's baud rate. If the unit is slow to wake or to ping, "
          "raise "
          "reply_s or silence_s.",
      .default_baud = teledyne::kDefaultBaud,
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& sink) -> std::unique_ptr<Protocol> {
        return std::make_unique<teledyne::DvlProtocol>(teledyne::read_settings(setup), sink);
      },
      .make_emulator = [](const DeviceSetup& setup) -> std::unique_ptr<Emulator> {
        return std::make_unique<teledyne::DvlEmulator>(teledyne::read_settings(setup));
      },
      .read_capture = teledyne::read_pd0_capture,
  };
  return driver;
}

}  // namespace reckon
