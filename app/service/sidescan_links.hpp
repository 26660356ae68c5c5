#pragma once

#include <map>
#include <memory>

#include "app/service/ping_ring.hpp"
#include "estimator/rig.hpp"
#include "estimator/sidescan/motion_history.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// The ways to the thread that finds objects in side-scan pings.
struct SidescanLinks {
  /// Null if the rig has no side-scan.
  static std::unique_ptr<SidescanLinks> of(const Rig& rig) {
    if (!rig.has(SensorType::sidescan)) return nullptr;
    auto links = std::make_unique<SidescanLinks>();
    for (std::size_t id = 0; id < rig.sensors.size(); ++id) {
      if (rig.sensors[id].type == SensorType::sidescan) links->pings.try_emplace(id);
    }
    return links;
  }

  /// From each one's device.
  std::map<SensorId, PingRing> pings;
  /// From the publisher's thread.
  SpscRing<BodyMotion> motions{4096};
  Doorbell bell;
};

}  // namespace reckon
