#include "drivers/playback/player.hpp"

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"

namespace reckon {

void Player::run(const std::stop_token& stop, DeviceSink& sink) {
  const StoppableSleep sleep(stop);
  sink.report({DeviceState::streaming});
  const TimeNs begun_ns = host_now_ns();
  while (const auto arrival = stream_->next()) {
    const double due_s = to_seconds(arrival->arrival_ns - first_ns_) / speed_;
    while (!stop.stop_requested()) {
      const double early_s = due_s - to_seconds(host_now_ns() - begun_ns);
      if (early_s <= 0) break;
      sleep(std::min(early_s, 60.0));
    }
    if (stop.stop_requested()) return;
    play(*arrival, sink);
  }
}

void Player::play(const Arrival& arrival, DeviceSink& sink) {
  const Measurement& measurement = arrival.measurement;
  if (arrival.tracks) {
    sink.push_tracks(arrival);
  } else if (arrival.ping) {
    sink.push_ping(measurement, *arrival.ping);
  } else if (!arrival.image || !develop_) {
    sink.push(measurement);
  } else if (Frame* frame = sink.take_frame(measurement.sensor)) {
    frame->time_ns = measurement.time_ns;
    frame->number = frame_counts_[measurement.sensor]++;
    if (!develop_(measurement.sensor, *arrival.image, *frame)) sink.lose(measurement.sensor);
    sink.push_frame(*frame);
  }
}

}  // namespace reckon
