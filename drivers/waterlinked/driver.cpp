#include "drivers/driver.hpp"

#include "drivers/waterlinked/emulator.hpp"
#include "drivers/waterlinked/protocol.hpp"

namespace reckon {

const Driver& waterlinked_driver() {
  static const Driver driver{
      .name = "waterlinked_a50",
      .keys = {"link", "baud", "protocol", "delay_s", "silence_s", "sound_speed_m_s", "enable_acoustics",
               "emulated_firmware"},
      .sensor_types = {SensorType::dvl},
      .advice =
          "Check its power, that its web page opens from this computer, and that the link names port 16171. "
          "It shuts down when it overheats in air. On a serial link, check that its output is set to a Water "
          "Linked format; through a serial server, set 'protocol: serial'.",
      .default_baud = waterlinked::kDefaultBaud,
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& sink) -> std::unique_ptr<Protocol> {
        return std::make_unique<waterlinked::A50Protocol>(waterlinked::read_settings(setup), sink);
      },
      .make_emulator =
          [](const DeviceSetup& setup) {
            return waterlinked::make_emulator(waterlinked::read_settings(setup));
          },
  };
  return driver;
}

}  // namespace reckon
