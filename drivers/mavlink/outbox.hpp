#pragma once

#include "common/time.hpp"
#include "drivers/mavlink/messages.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon::mavlink {

/// The way from the service's publisher to the thread that has the autopilot's link. It is a shared part
/// under the device's name.
struct Outbox {
  struct Letter {
    Message message;
    /// After this it would only mislead, and is dropped.
    TimeNs expires_ns = kNever;
  };

  // These two are set before the threads start.
  bool in_use = false;
  /// To be offered to an autopilot that has none.
  std::optional<GpsGlobalOrigin> origin;

  SpscRing<Letter> letters{16};
};

}  // namespace reckon::mavlink
