#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/link/line_splitter.hpp"
#include "drivers/waterlinked/configurer.hpp"

namespace reckon::waterlinked {

class A50Protocol : public Protocol {
 public:
  A50Protocol(const Settings& settings, DeviceSink& sink)
      : settings_(settings), sink_(sink), configurer_(settings) {}

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;
  [[nodiscard]] double silence_limit_s() const override { return settings_.silence_s; }
  [[nodiscard]] double start_limit_s() const override { return settings_.silence_s + 0.5; }

 private:
  void handle(const Message& message, TimeNs first_byte_ns, TimeNs now_ns, LinkControl& link);
  void take(const VelocityReport& report, TimeNs first_byte_ns);
  /// Whether it tells of the same ping as the last report, in the other serial format.
  bool is_repeat(const VelocityReport& report, TimeNs first_byte_ns);

  Settings settings_;
  DeviceSink& sink_;
  Configurer configurer_;
  LineSplitter<kMaxLineBytes> lines_;
  ClockMap clock_;
  TimeNs last_time_ns_ = kNever;
  TimeNs last_old_line_ns_ = kNever;
  TimeNs last_new_report_ns_ = kNever;
  bool tracks_water_ = false;
  bool overheats_ = false;
};

}  // namespace reckon::waterlinked
