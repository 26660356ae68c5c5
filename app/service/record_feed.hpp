#pragma once

#include <deque>
#include <map>

#include "app/service/ping_ring.hpp"
#include "common/measurement_stream.hpp"
#include "common/operator_command.hpp"
#include "config/vehicle.hpp"
#include "ipc/byte_ring.hpp"
#include "ipc/frame_pool.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// How many frames a camera's driver may hold at once.
inline constexpr std::size_t kFramesPerCamera = 2;

inline std::size_t frame_bytes(const Sensor& camera) {
  return std::size_t{3} * camera.camera.width * camera.camera.height;
}

/// The ways from the other threads to the recorder's. Each drops and counts when it is full. The recorder
/// looks into them on its own, so feeding it takes no system call.
struct RecordFeed {
  struct Taken {
    std::uint64_t sequence = 0;
    TimeNs taken_ns = 0;
    Measurement measurement;
    /// Set if it stands for one, and for no measurement.
    std::optional<OperatorCommand> command;
  };
  /// The pool is larger by what may wait here, so a stuck recorder takes nothing from the camera.
  struct Frames {
    static constexpr std::size_t kWaiting = 8;

    /// The camera's inlet sets it.
    std::shared_ptr<FramePool> pool;
    SpscRing<const Frame*> waiting{kWaiting};
    /// The user's own, in place of frames.
    SpscRing<Arrival> tracks{64};
  };
  /// The kinds in `published`.
  enum Topic : std::uint32_t { pose, health, smoothed };

  explicit RecordFeed(const Vehicle& vehicle)
      : measurement_capacity(vehicle.record.ring_capacity),
        measurements(vehicle.record.ring_capacity),
        published(vehicle.record.ring_capacity * 512) {
    for (std::size_t k = 0; k < vehicle.devices.size() && vehicle.record.raw; ++k) raw.emplace_back(1 << 20);
    for (std::size_t id = 0; id < vehicle.rig.sensors.size(); ++id) {
      const Sensor& sensor = vehicle.rig.sensors[id];
      if (sensor.type == SensorType::camera && vehicle.record.frames != FrameRecording::off) {
        frames.try_emplace(id);
      }
      if (sensor.type == SensorType::sidescan) pings.try_emplace(id);
    }
  }

  const std::size_t measurement_capacity;
  /// From the filter's thread.
  SpscRing<Taken> measurements;
  /// From the publisher's.
  ByteRing published;
  /// From each device's, with the Direction as the kind. Empty if raw bytes are not recorded.
  std::deque<ByteRing> raw;
  std::map<SensorId, Frames> frames;
  std::map<SensorId, PingRing> pings;
};

}  // namespace reckon
