// The messages of the link. docs/telemetry.md describes the conversation.
#pragma once

#include <variant>

#include "ipc/telemetry/reports.hpp"
#include "ipc/telemetry/wire.hpp"

namespace reckon::telemetry {

/// The first byte of every message. Within a version, fields and kinds of message are only added, at the end.
inline constexpr std::uint8_t kProtocolVersion = 1;
/// Neither end lets a command take effect that is older.
inline constexpr TimeNs kCommandLifeNs = 10'000'000'000;
/// Each end sends something at least this often.
inline constexpr TimeNs kHeartbeatNs = 1'000'000'000;
inline constexpr std::size_t kMaxReportBytes = 1 << 20;
inline constexpr std::size_t kMaxRequestBytes = 1024;
inline constexpr std::size_t kMaxNameBytes = 256;

class OtherVersion : public Malformed {
 public:
  explicit OtherVersion(int version);
};

/// Opens a session: both ends count messages from it on.
struct Greeting {
  Hello hello;
  std::uint64_t session = 0;
};
struct Heartbeat {};
/// Compressed, with the session's last health as the dictionary.
struct PackedHealth {
  Buffer bytes;
};
/// Thumbnails go in pieces, so that a pose never waits long behind one.
struct ThumbnailPiece {
  bool is_first = false;
  bool is_last = false;
  Buffer bytes;
};

/// From the vehicle. The order of the alternatives is part of the protocol.
struct Report {
  using Body = std::variant<Heartbeat, Greeting, PoseReport, PackedHealth, TrackRun, MapRun, ThumbnailPiece,
                            Acknowledgement>;

  /// The age of the run.
  std::uint64_t clock_ms = 0;
  Body body;
};

struct Order {
  /// These two tell a resent command from a new one.
  std::uint64_t station = 0;
  std::uint64_t id = 0;
  /// Of the last report that the station had when the operator gave it.
  std::uint64_t run = 0;
  std::uint64_t clock_ms = 0;
  Command command;
};

/// From a station: what it has, and perhaps a command.
struct Request {
  std::uint64_t run = 0;
  std::uint64_t session = 0;
  /// Reports of that session.
  std::uint64_t received = 0;
  std::uint64_t next_track_point = 0;
  std::uint64_t next_map_point = 0;
  std::optional<Order> order;
};

Buffer pack(const Report& report);
Buffer pack(const Request& request);
Buffer pack(const Thumbnail& thumbnail);
PackedHealth pack_health(Bytes health, Bytes last_health);

// Each throws Malformed. A report of an unknown kind comes as a Heartbeat.
Report unpack_report(Bytes bytes);
Request unpack_request(Bytes bytes);
Thumbnail unpack_thumbnail(Bytes bytes);
HealthReport unpack_health(const PackedHealth& packed, Bytes last_health);

}  // namespace reckon::telemetry
