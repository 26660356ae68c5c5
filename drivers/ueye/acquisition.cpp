#include "drivers/ueye/acquisition.hpp"

#include <utility>

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"
#include "drivers/ueye/short_format.hpp"

namespace reckon::ueye {
namespace {

/// The library's shortest wait. A frame that awaits its pulse is looked at again after this.
constexpr unsigned kWaitMs = 10;
constexpr TimeNs kPollNs = 2'000'000'000;
/// A greater step of the camera's count is no run of lost frames: the watchdog would have acted.
constexpr std::uint64_t kLongestGap = 1000;

}  // namespace

Acquisition::Acquisition(Camera& camera, const Settings& settings, SpscRing<trigger::Pulse>& pulses,
                         TimeNs mid_exposure_ns, DeviceSink& sink, DeviceStatus& status)
    : camera_(camera),
      settings_(settings),
      pulses_(pulses),
      mid_exposure_ns_(mid_exposure_ns),
      sink_(sink),
      status_(status),
      patience_ns_(to_ns(1 + 3 / settings.rate_hz)),
      begun_ns_(host_now_ns()),
      missed_triggers_(camera.missed_triggers()) {}

ShortText Acquisition::run(const std::stop_token& stop) {
  const StoppableSleep sleep(stop);
  ShortText problem;
  while (!stop.stop_requested() && problem.empty()) {
    LockedImage image;
    const int result = camera_.wait(kWaitMs, image);
    const TimeNs now_ns = host_now_ns();
    take_pulses();
    if (result == kOk) {
      take_image(image, now_ns);
    } else if (result == kCaptureError || result == kTransferError) {
      ++status_.bad_frames;
      ++capture_errors_;
      sleep(0.001);  // A camera that is gone may fail at once, every time.
    } else if (result != kTimedOut) {
      problem = short_format("the capture has ended: {}", describe_result(result).view());
    }
    hand_on(now_ns);
    report(now_ns);
    // Without pulses a camera has every reason to be silent.
    if (unanswered_pulses_ns_ > patience_ns_) {
      problem = capture_errors_ > 0
                    ? "frames arrive damaged; check the USB cable, or lower 'pixel_clock_mhz'"
                    : "the board fires, but no frame comes; check the trigger's wire and 'edge'";
    }
  }
  hand_on(kMaxTimeNs);  // The library frees no buffer that is locked.
  return problem;
}

void Acquisition::take_pulses() {
  for (; const trigger::Pulse* pulse = pulses_.front(); pulses_.pop()) {
    pairer_.add_pulse(*pulse);
    last_pulse_ns_ = pulse->time_ns;
    if (pulse->time_ns > begun_ns_) unanswered_pulses_ns_ += pulse->period_ns;
  }
}

void Acquisition::take_image(const LockedImage& image, TimeNs now_ns) {
  unanswered_pulses_ns_ = 0;
  capture_errors_ = 0;
  status_.bytes +=
      static_cast<std::uint64_t>(settings_.sensor.width) * settings_.sensor.height * settings_.channels();
  if (last_count_ && image.count - *last_count_ < kLongestGap) {
    for (std::uint64_t k = 1; k < image.count - *last_count_; ++k) sink_.lose(settings_.sensor.id);
  }
  last_count_ = image.count;
  // By the camera's stamp, so that it does not matter how late this thread woke.
  const TimeNs arrival_ns = image.stamp_ns == 0 ? now_ns : clock_.map(image.stamp_ns, now_ns);
  pairer_.add_frame(image.buffer, image.count, arrival_ns - settings_.exposure_ns - settings_.transfer_ns);
}

void Acquisition::hand_on(TimeNs now_ns) {
  while (const auto verdict = pairer_.next(now_ns)) {
    if (verdict->pulse) {
      ++status_.good_frames;
      last_paired_ns_ = now_ns;
      if (Frame* frame = sink_.take_frame(settings_.sensor.id)) {
        camera_.copy(verdict->tag, *frame);
        frame->time_ns = verdict->pulse->time_ns + mid_exposure_ns_;
        frame->number = verdict->pulse->number;
        sink_.push_frame(*frame);
      }
    } else {
      sink_.lose(settings_.sensor.id);
    }
    camera_.release(verdict->tag);
  }
}

void Acquisition::report(TimeNs now_ns) {
  if (now_ns >= next_poll_ns_) {
    next_poll_ns_ = now_ns + kPollNs;
    const unsigned missed = camera_.missed_triggers();
    misses_triggers_ = missed > std::exchange(missed_triggers_, missed);
  }
  const bool streaming = now_ns - last_paired_ns_ < patience_ns_;
  if (!streaming && status_.state == DeviceState::streaming) ++status_.interruptions;
  status_.state = streaming ? DeviceState::streaming : DeviceState::starting;

  if (misses_triggers_) {
    status_.problem =
        "the camera misses triggers; lower the rate or 'exposure_s', or raise 'pixel_clock_mhz'";
  } else if (streaming) {
    status_.problem = {};
  } else if (now_ns - last_pulse_ns_ > patience_ns_ / 2) {
    status_.problem = short_format("no pulses are reported by the device '{}'", settings_.trigger);
  } else if (last_count_ && unanswered_pulses_ns_ < patience_ns_ / 2 && now_ns - begun_ns_ > patience_ns_) {
    status_.problem = "frames come, but fit no pulse for certain; check 'transfer_s', or lower the rate";
  }
  sink_.report(status_);
}

}  // namespace reckon::ueye
