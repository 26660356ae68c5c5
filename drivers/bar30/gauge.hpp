#pragma once

#include "drivers/bar30/bus.hpp"
#include "drivers/bar30/judgement.hpp"
#include "drivers/device.hpp"

namespace reckon::bar30 {

/// All that the gauge needs of the computer, so that tests can run it in made-up time.
class Host {
 public:
  virtual ~Host() = default;
  [[nodiscard]] virtual TimeNs now_ns() const = 0;
  /// Ends sooner only if it is stopping.
  virtual void sleep_until(TimeNs time_ns) = 0;
  [[nodiscard]] virtual bool stopping() const = 0;
  virtual std::unique_ptr<Bus> open(ShortText& problem) = 0;
};

/// Reads depths from the chip. It opens the bus and resets the chip again whenever they fail.
class Gauge {
 public:
  Gauge(const Settings& settings, Host& host, DeviceSink& sink)
      : settings_(settings), host_(host), sink_(sink), surface_(settings.surface_pa) {}

  /// Until the host is stopping.
  void run();

 private:
  struct Conversion {
    std::uint32_t count = 0;
    TimeNs middle_ns = 0;
  };

  bool start_chip();
  std::optional<Prom> read_prom();
  /// Until the bus breaks or the watchdog fires.
  void sample_while_sound();
  /// Whether a depth went out.
  bool sample(ReadingCheck& check);
  void count_bad_reading();
  std::optional<Conversion> convert(std::uint8_t command);
  /// The reply as a number.
  std::optional<std::uint32_t> ask(std::uint8_t command, std::size_t reply_bytes);
  [[nodiscard]] ShortText remark_on(const Compensated& reading) const;

  Settings settings_;
  Host& host_;
  DeviceSink& sink_;
  Surface surface_;
  std::unique_ptr<Bus> bus_;
  Prom prom_{};
  DeviceStatus status_;
  /// Of the last failure.
  ShortText cause_;
};

}  // namespace reckon::bar30
