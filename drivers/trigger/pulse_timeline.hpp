#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/trigger/pulse_feed.hpp"
#include "firmware_bridge/messages.hpp"

namespace reckon::trigger {

/// Turns reports into pulses on the host's clock, and fills in those whose reports were lost. That is done
/// here, once, so that every camera sees the same time for a pulse.
class PulseTimeline {
 public:
  explicit PulseTimeline(PulseFeed& feed) : feed_(feed) {}

  /// `sent_ns` is when the report began to arrive: the pulse was no later.
  void add(const bridge::Report& report, TimeNs sent_ns);

 private:
  [[nodiscard]] bool continues_run(const bridge::Report& report) const;
  void begin_run(const bridge::Report& report, TimeNs sent_ns);
  void publish_up_to(const bridge::Report& report, TimeNs time_ns);

  PulseFeed& feed_;
  ClockMap clock_{(TimeNs{1} << 32) * 1000};
  bridge::Report last_{};
  std::uint64_t runs_ = 0;
  std::uint64_t reports_in_run_ = 0;
  std::uint32_t published_count_ = 0;
  TimeNs published_ns_ = kNever;
  TimeNs run_began_ns_ = 0;
  /// The latest that the last pulse can have been.
  TimeNs bound_ns_ = 0;
};

}  // namespace reckon::trigger
