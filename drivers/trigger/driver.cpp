#include "drivers/driver.hpp"

#include "drivers/trigger/emulator.hpp"
#include "drivers/trigger/protocol.hpp"

namespace reckon {

const Driver& trigger_driver() {
  static const Driver driver{
      .name = "trigger",
      .keys = {"link", "rate_hz", "pulse_s", "delay_s"},
      .advice =
          "Check the USB cable, and that the board has Reckon's firmware. It needs 2 s to start, and its LED "
          "flickers while it fires. A serial server must be set to 38400 baud, 8N1.",
      .default_baud = bridge::kBaud,
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& /*sink*/) -> std::unique_ptr<Protocol> {
        return std::make_unique<trigger::BoardProtocol>(setup);
      },
      .make_emulator = trigger::make_board_emulator};
  return driver;
}

}  // namespace reckon
