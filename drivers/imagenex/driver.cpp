#include "drivers/driver.hpp"

#include "drivers/imagenex/emulator.hpp"
#include "drivers/imagenex/profiler.hpp"

namespace reckon {

const Driver& imagenex_driver() {
  static const Driver driver{
      .name = "imagenex_831l",
      .keys = {"link",
               "delay_s",
               "range_m",
               "gain_db",
               "absorption_db_m",
               "sector_centre_deg",
               "sector_width_deg",
               "step_deg",
               "sweep",
               "pulse_length",
               "min_range_m",
               "frequency_khz",
               "profile_point",
               "pick",
               "threshold",
               "zero_angle_deg",
               "clockwise_is",
               "sound_speed_m_s",
               "profile_unit",
               "status_bits",
               "reply_timeout_s"},
      .sensor_types = {SensorType::profiler},
      .advice =
          "Check its power, that this computer has an address in the head's subnet, that the switch "
          "can do 10BASE-T, and that no other program is connected to it.",
      .make_protocol = [](const DeviceSetup& setup, DeviceSink& sink) -> std::unique_ptr<Protocol> {
        return std::make_unique<imagenex::Profiler>(imagenex::read_settings(setup), sink);
      },
      .make_emulator =
          [](const DeviceSetup& setup) {
            return imagenex::make_head_emulator(imagenex::read_settings(setup));
          }};
  return driver;
}

}  // namespace reckon
