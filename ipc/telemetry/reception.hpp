#pragma once

#include "ipc/telemetry/client.hpp"
#include "ipc/telemetry/protocol.hpp"

namespace reckon::telemetry {

/// What a station has had from a vehicle, across sessions and runs. It has no clock or socket.
class Reception {
 public:
  /// The event that a message completes, if any. Throws Malformed.
  std::optional<Event> take(Bytes message);

  /// What to tell the vehicle.
  [[nodiscard]] const Request& receipt() const { return receipt_; }
  /// The vehicle's, in its last report.
  [[nodiscard]] std::uint64_t clock_ms() const { return clock_ms_; }

 private:
  std::optional<Event> digest(Greeting greeting);
  std::optional<Event> digest(const PackedHealth& packed);
  std::optional<Event> digest(TrackRun run);
  std::optional<Event> digest(MapRun run);
  std::optional<Event> digest(const ThumbnailPiece& piece);
  static std::optional<Event> digest(Heartbeat /*heartbeat*/) { return std::nullopt; }
  static std::optional<Event> digest(const PoseReport& pose) { return pose; }
  static std::optional<Event> digest(Acknowledgement answer) { return answer; }

  Request receipt_;
  std::uint64_t clock_ms_ = 0;
  Buffer health_;
  Buffer thumbnail_;
};

}  // namespace reckon::telemetry
