#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/teledyne/dialogue.hpp"
#include "drivers/teledyne/framing.hpp"
#include "drivers/teledyne/pd6.hpp"
#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {

/// Takes whichever format comes, and not only the one that it has asked for.
class DvlProtocol : public Protocol {
 public:
  DvlProtocol(Settings settings, DeviceSink& sink);

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;
  [[nodiscard]] double silence_limit_s() const override { return settings_.silence_s; }
  [[nodiscard]] double start_limit_s() const override;

 private:
  void take(Ensemble ensemble, TimeNs first_byte_ns, TimeNs now_ns, LinkControl& link);
  /// False while it cannot yet be told which way the unit looks.
  bool settle_looking(Ensemble& ensemble);
  TimeNs time_of(const Ensemble& ensemble, double altitude_m, TimeNs first_byte_ns);
  [[nodiscard]] std::string_view warning_for(const Ensemble& ensemble) const;

  Settings settings_;
  DeviceSink& sink_;
  Dialogue dialogue_;
  Framer framer_;
  Pd6Reader pd6_;
  ClockMap clock_{kDayNs};
  /// Of the last ensemble that told. One without lock does not.
  std::optional<TimeNs> age_ns_;
  TimeNs last_time_ns_ = kNever;
  std::optional<bool> last_said_up_;
};

}  // namespace reckon::teledyne
