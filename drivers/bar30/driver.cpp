#include "drivers/driver.hpp"

#include "common/host_clock.hpp"
#include "drivers/bar30/emulator.hpp"
#include "drivers/bar30/gauge.hpp"
#include "drivers/link/back_off.hpp"

namespace reckon {
namespace bar30 {
namespace {

class RealHost : public Host {
 public:
  RealHost(const LinkAddress& address, const std::stop_token& stop)
      : address_(address), stop_(stop), sleep_(stop) {}

  [[nodiscard]] TimeNs now_ns() const override { return host_now_ns(); }
  void sleep_until(TimeNs time_ns) override {
    // A signal may end a sleep, and an early read spoils the conversion.
    for (TimeNs left_ns = time_ns - now_ns(); left_ns > 0 && !stopping(); left_ns = time_ns - now_ns())
      sleep_(to_seconds(left_ns));
  }
  [[nodiscard]] bool stopping() const override { return stop_.stop_requested(); }
  std::unique_ptr<Bus> open(ShortText& problem) override { return open_bus(address_, problem); }

 private:
  const LinkAddress& address_;
  std::stop_token stop_;
  StoppableSleep sleep_;
};

class GaugeDevice : public Device {
 public:
  explicit GaugeDevice(const DeviceSetup& setup)
      : settings_(setup), address_(read_link(setup.keys.require("link"))) {
    if (address_.kind != LinkAddress::Kind::path && address_.kind != LinkAddress::Kind::local)
      setup.keys.require("link").fail(
          "expected an I2C bus such as /dev/i2c-1, or unix://PATH for the emulator");
  }

  void run(const std::stop_token& stop, DeviceSink& sink) override {
    RealHost host(address_, stop);
    Gauge(settings_, host, sink).run();
  }

 private:
  Settings settings_;
  LinkAddress address_;
};

std::unique_ptr<Device> make_device(const DeviceSetup& setup, DeviceSink& /*sink*/) {
  return std::make_unique<GaugeDevice>(setup);
}

}  // namespace
}  // namespace bar30

const Driver& bar30_driver() {
  static const Driver driver{
      .name = "bar30",
      .keys = {"link", "delay_s", "model", "oversampling", "surface_pressure_pa", "water", "density_kg_m3"},
      .sensor_types = {SensorType::depth},
      .advice =
          "Check that I2C is enabled, that i2cdetect shows address 76 on this bus, that SDA and SCL are not "
          "swapped, and that no autopilot reads the same chip.",
      .make_device = bar30::make_device,
      .make_emulator = bar30::make_emulator};
  return driver;
}

}  // namespace reckon
