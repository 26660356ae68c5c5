#pragma once

#include "common/ping.hpp"
#include "ipc/byte_ring.hpp"

namespace reckon {

/// A wait-free queue of pings from one thread to one other. One that does not fit is dropped, and counted.
class PingRing {
 public:
  PingRing();

  /// The producer's. It allocates nothing. `ping` is sound.
  bool push(TimeNs time_ns, const Ping& ping);
  /// The consumer's. Returns the stamp.
  std::optional<TimeNs> pop(Ping& ping);
  [[nodiscard]] std::uint64_t dropped() const { return ring_.dropped(); }

 private:
  ByteRing ring_;
  std::vector<std::uint8_t> pushed_;
  std::vector<std::uint8_t> popped_;
};

}  // namespace reckon
