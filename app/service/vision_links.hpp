#pragma once

#include <map>

#include "app/service/frame_mailbox.hpp"
#include "app/service/station_links.hpp"
#include "app/service/track_handover.hpp"
#include "app/service/view_queue.hpp"
#include "app/service/window_exchange.hpp"
#include "common/measurement_stream.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// The ways to the two vision threads, and between them. Each drops and counts when it is full.
struct VisionLinks {
  /// How long a vision thread sleeps at most.
  static constexpr std::chrono::milliseconds kIdle{200};

  struct Camera {
    FrameMailbox frames;
    /// The user's own, in place of frames.
    SpscRing<Arrival> tracks{8};
  };
  struct Turn {
    TimeNs time_ns = 0;
    Vec3 rate_body = Vec3::Zero();
  };

  /// The rig must have a camera.
  VisionLinks(const Rig& rig, const Settings& settings, std::shared_ptr<const Doorbell> filter_bell)
      : first(rig.find(SensorType::camera).value()),
        second(rig.second_camera()),
        window(rig, settings, std::move(filter_bell)),
        dropped(rig.sensors.size()) {
    cameras.try_emplace(first);
    if (second) cameras.try_emplace(*second);
  }

  void count_dropped(SensorId sensor) { dropped[sensor].fetch_add(1, std::memory_order_relaxed); }
  void count_dropped(const TrackHandover::Parcel& parcel) {
    count_dropped(first);
    if (second && parcel.is_pair) count_dropped(*second);
  }

  const SensorId first;
  const std::optional<SensorId> second;

  /// From the devices' threads.
  std::map<SensorId, Camera> cameras;
  Doorbell tracker_bell;
  /// From the filter's. Nothing rings for these: they are read with the next frame, or after a short while.
  SpscRing<Turn> turns{4096};
  SpscRing<Measurement> beams{4096};

  TrackHandover tracked;
  Doorbell adjuster_bell;
  WindowExchange window;
  /// From the tracker to the mapper, either of which may outlive the other.
  const std::shared_ptr<ViewQueue> views = std::make_shared<ViewQueue>();
  /// Null without telemetry. It is set before the threads start.
  std::shared_ptr<StationLinks> station;

  /// For each sensor, the frames and beams that never reached the window. Any thread's.
  std::vector<std::atomic<std::uint64_t>> dropped;
};

}  // namespace reckon
