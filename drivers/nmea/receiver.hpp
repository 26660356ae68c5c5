#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/device_setup.hpp"
#include "drivers/nmea/sentences.hpp"
#include "drivers/protocol.hpp"

namespace reckon::nmea {

/// Turns GGA sentences into fixes. It only listens.
class Receiver : public Protocol {
 public:
  Receiver(const DeviceSetup& setup, DeviceSink& sink);

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  [[nodiscard]] double silence_limit_s() const override { return silence_limit_s_; }
  [[nodiscard]] double start_limit_s() const override { return silence_limit_s_; }

 private:
  void take_sentence(std::string_view body, TimeNs now_ns);
  void take_gga(const Gga& gga);
  [[nodiscard]] double sigma_m(const Gga& gga, double per_hdop_m) const;
  TimeNs stamp(const Gga& gga);

  DeviceSink& sink_;
  SensorId sensor_;
  TimeNs delay_ns_;
  double silence_limit_s_;
  std::optional<double> stated_sigma_m_;
  bool use_time_ = true;
  SentenceScanner scanner_;
  ClockMap clock_{kDayNs};
  Gga last_gga_;
  Gst last_gst_;
  std::optional<TimeNs> last_fix_time_ns_;
  TimeNs last_stamp_ns_ = kNever;
};

}  // namespace reckon::nmea
