#include "app/service/adjust_loop.hpp"

#include "common/host_clock.hpp"

namespace reckon {

bool AdjustLoop::step(const std::stop_token& stop) {
  const auto parcel = links_.tracked.take();
  if (!parcel) {
    take_beams();
    return false;
  }
  try {
    if (adjust(*parcel, stop)) return true;
  } catch (const std::exception& error) {
    // The vehicle navigates on, with or without this frame.
    if (!std::exchange(told_of_failure_, true))
      warn_(std::string("the adjuster has failed on a frame, which is dropped: ") + error.what());
  }
  links_.count_dropped(*parcel);
  return true;
}

void AdjustLoop::take_beams() {
  for (; const Measurement* beam = links_.beams.front(); links_.beams.pop()) adjuster_.add_beam(*beam);
}

bool AdjustLoop::adjust(const TrackHandover::Parcel& parcel, const std::stop_token& stop) {
  const TrackedFrame& frame = parcel.frame;
  const WindowPrior* prior = links_.window.fetch_prior(adjuster_.exposure_ns(frame.time_ns), stop);
  take_beams();
  if (prior == nullptr) return false;
  const TimeNs begun_ns = host_now_ns();
  links_.window.hand_back(adjuster_.adjust(frame, *prior));
  links_.tracked.put_bad_features(adjuster_.bad_features());
  if (links_.station) {
    for (const MapPoint& point : adjuster_.retired_points())
      links_.station->seen_points.push(
          {point.time_ns, rig_.sensors[links_.first].T_body_sensor * point.position_m});
  }

  const WindowStatus& status = adjuster_.status();
  figures_.last_frame_ns = host_now_ns();
  if (status.located > figures_.located) figures_.last_located_ns = figures_.last_frame_ns;
  figures_.lone_frames += parcel.is_pair ? 0 : 1;
  figures_.located = status.located;
  figures_.keyframes = status.keyframes;
  figures_.losses = status.losses;
  figures_.inliers = status.inliers;
  figures_.noise_px = status.noise_px;
  figures_.time.add(figures_.last_frame_ns - begun_ns, ++figures_.frames);
  latest_.write(figures_);
  return true;
}

}  // namespace reckon
