#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/device.hpp"
#include "drivers/ueye/camera.hpp"

namespace reckon::ueye {

/// Takes a started camera's images, pairs them with pulses and hands them on, for as long as that works.
class Acquisition {
 public:
  Acquisition(Camera& camera, const Settings& settings, SpscRing<trigger::Pulse>& pulses,
              TimeNs mid_exposure_ns, DeviceSink& sink, DeviceStatus& status);

  /// Returns why the camera must be opened anew.
  ShortText run(const std::stop_token& stop);
  [[nodiscard]] bool has_streamed() const { return last_paired_ns_ != kNever; }

 private:
  void take_pulses();
  void take_image(const LockedImage& image, TimeNs now_ns);
  void hand_on(TimeNs now_ns);
  void report(TimeNs now_ns);

  Camera& camera_;
  const Settings& settings_;
  SpscRing<trigger::Pulse>& pulses_;
  TimeNs mid_exposure_ns_;
  DeviceSink& sink_;
  DeviceStatus& status_;
  /// How long nothing may come before that is a fault.
  TimeNs patience_ns_;
  TimeNs begun_ns_;

  trigger::FramePairer pairer_;
  ClockMap clock_;
  std::optional<std::uint64_t> last_count_;
  /// Since the last image.
  TimeNs unanswered_pulses_ns_ = 0;
  std::uint64_t capture_errors_ = 0;
  TimeNs last_pulse_ns_ = kNever;
  TimeNs last_paired_ns_ = kNever;
  TimeNs next_poll_ns_ = 0;
  unsigned missed_triggers_;
  bool misses_triggers_ = false;
};

}  // namespace reckon::ueye
