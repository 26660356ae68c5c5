#pragma once

#include <map>

#include "app/service/record_feed.hpp"
#include "app/service/sidescan_links.hpp"
#include "app/service/vision_links.hpp"
#include "drivers/device.hpp"
#include "estimator/rig.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/frame_pool.hpp"
#include "ipc/latest.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// For each sensor, the samples that never reached the filter. Any thread's.
using LossCounts = std::vector<std::atomic<std::uint64_t>>;

/// The way from one device's thread to the filter's, and for its frames and pings to the threads that work on
/// them and record them.
class Inlet : public DeviceSink {
 public:
  /// `sensors` are the device's own. With a `feed`, `device` is its place among the vehicle's.
  Inlet(const Rig& rig, const std::vector<SensorId>& sensors, std::size_t capacity, const Doorbell& bell,
        LossCounts& losses, RecordFeed* feed = nullptr, std::size_t device = 0, VisionLinks* vision = nullptr,
        SidescanLinks* sidescan = nullptr);

  void push(const Measurement& measurement) override { deliver(measurement); }
  void lose(SensorId sensor) override { losses_[sensor].fetch_add(1, std::memory_order_relaxed); }
  Frame* take_frame(SensorId camera) override;
  void push_frame(Frame& frame) override;
  void push_tracks(const Arrival& arrival) override;
  void push_ping(const Measurement& stamp, const Ping& ping) override;
  void trace(Direction direction, TimeNs time_ns, Bytes bytes) override;
  void report(const DeviceStatus& status) override { status_.write(status); }

  SpscRing<Measurement>& ring() { return ring_; }
  /// The publisher's.
  const DeviceStatus& status() { return status_.read(); }

 private:
  struct Camera {
    std::shared_ptr<FramePool> pool;
    /// Each is null if its frames do not go there.
    RecordFeed::Frames* recorded = nullptr;
    VisionLinks::Camera* tracked = nullptr;
  };

  /// False if it is lost.
  bool deliver(const Measurement& measurement);

  SpscRing<Measurement> ring_;
  Latest<DeviceStatus> status_;
  std::map<SensorId, Camera> cameras_;
  VisionLinks* vision_;
  SidescanLinks* sidescan_;
  RecordFeed* feed_;
  ByteRing* raw_ = nullptr;
  const Doorbell& bell_;
  LossCounts& losses_;
};

}  // namespace reckon
