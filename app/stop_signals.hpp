#pragma once

#include <chrono>
#include <csignal>

namespace reckon {

/// Turns SIGTERM and SIGINT into something to wait for. Make it before any thread, which inherits the mask.
class StopSignals {
 public:
  StopSignals() {
    ::sigemptyset(&signals_);
    ::sigaddset(&signals_, SIGTERM);
    ::sigaddset(&signals_, SIGINT);
    ::pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
    // A closed log or socket must not end the service.
    (void)std::signal(SIGPIPE, SIG_IGN);
  }

  /// Returns whether one has come. The timeout is under a second.
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) const {
    const timespec limit{0, static_cast<long>(std::chrono::nanoseconds(timeout).count())};
    return ::sigtimedwait(&signals_, nullptr, &limit) > 0;
  }

 private:
  sigset_t signals_{};
};

}  // namespace reckon
