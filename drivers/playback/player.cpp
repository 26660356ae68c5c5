#include "drivers/playback/player.hpp"

#include "ipc/doorbell.hpp"

namespace reckon {

void Player::run(const std::stop_token& stop, DeviceSink& sink) {
  using Clock = std::chrono::steady_clock;
  const Doorbell stopped;
  const std::stop_callback wake(stop, [&stopped] { stopped.ring(); });
  const Clock::time_point begun = Clock::now();
  while (const auto arrival = stream_->next()) {
    const double due_s = to_seconds(arrival->arrival_ns - first_ns_) / speed_;
    while (!stop.stop_requested()) {
      const double early_s = due_s - std::chrono::duration<double>(Clock::now() - begun).count();
      if (early_s <= 0) break;
      stopped.wait(std::chrono::nanoseconds(to_ns(std::min(early_s, 60.0))));
    }
    if (stop.stop_requested()) return;
    sink.push(arrival->measurement);
  }
}

}  // namespace reckon
