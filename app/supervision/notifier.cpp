#include "app/supervision/notifier.hpp"

#include <systemd/sd-daemon.h>

#include <cstdlib>
#include <utility>

namespace reckon {

bool is_managed() {
  return std::getenv("NOTIFY_SOCKET") != nullptr;
}

void notify_stopping() {
  ::sd_notify(0, "STOPPING=1\nSTATUS=stopping");
}

Notifier::Notifier(const Rig& rig, WarningHandler warn) : progress_(rig), warn_(std::move(warn)) {
  constexpr std::uint64_t kShortestWatchdogUs = 3'000'000;
  std::uint64_t watchdog_us = 0;
  if (::sd_watchdog_enabled(0, &watchdog_us) > 0 && watchdog_us < kShortestWatchdogUs)
    warn_("the watchdog is fed once a second, so a WatchdogSec under 3 may restart a healthy service");
}

void Notifier::on_health(const FilterHealth& health, Bytes /*encoded*/) {
  if (health.stopping) return;
  reports_.push(health);
  bell_.ring();
}

void Notifier::run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { bell_.ring(); });
  while (!stop.stop_requested()) {
    if (const FilterHealth* health = reports_.front()) {
      tell(*health);
      reports_.pop();
    } else {
      bell_.wait(std::chrono::minutes(1));
    }
  }
}

void Notifier::tell(const FilterHealth& health) {
  progress_.note(health);
  std::string message;
  if (!is_ready_) message += "READY=1\n";
  if (!progress_.is_stuck()) message += "WATCHDOG=1\n";
  if (const std::string status = progress_.summary(); std::exchange(status_, status) != status) {
    message += "STATUS=" + status + "\n";
    if (progress_.is_stuck())
      warn_("the filter takes measurements but makes no poses; the watchdog is not fed");
  }
  if (message.empty()) return;
  if (const int result = ::sd_notify(0, message.c_str()); result < 0) {
    warn_("the service manager cannot be notified: " + std::generic_category().message(-result));
  } else {
    is_ready_ = true;
  }
}

}  // namespace reckon
