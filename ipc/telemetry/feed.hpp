#pragma once

#include "ipc/telemetry/bulletin.hpp"

namespace reckon::telemetry {

/// What a message costs on the tether, with ZeroMQ's framing, CURVE's, and TCP/IP's headers.
constexpr double cost_bytes(std::size_t message_bytes) {
  return static_cast<double>(message_bytes) + 90;
}

/// One session with one station: what it is sent next. It has no clock or socket.
///
/// It keeps about half a second's worth under way, by what the station confirms. So on a link that is slower
/// than the budget, nothing goes stale in a buffer where a newer pose could not overtake it.
class Feed {
 public:
  /// `first` is the station's first request. `bulletin` must outlive it.
  Feed(const Bulletin& bulletin, Greeting greeting, const Request& first, double pose_rate_hz, TimeNs now_ns);

  void hear(const Request& request, TimeNs now_ns);
  /// It goes before all else.
  void answer(const Acknowledgement& answer);
  /// `now_ns` is the age of the run. Without budget, only the greeting, answers and heartbeats go.
  std::optional<Buffer> next(TimeNs now_ns, bool has_budget);

  [[nodiscard]] TimeNs heard_ns() const { return heard_ns_; }
  /// The station has confirmed the last health and all of the track.
  [[nodiscard]] bool is_up_to_date() const;

 private:
  std::optional<Report::Body> next_live(TimeNs now_ns);
  std::optional<Report::Body> next_bulk();
  [[nodiscard]] bool has_bulk() const;
  [[nodiscard]] double window_bytes() const;

  const Bulletin* bulletin_;
  std::uint64_t run_;
  std::uint64_t session_;
  TimeNs pose_period_ns_;
  std::deque<Report::Body> urgent_;

  TimeNs heard_ns_;
  TimeNs sent_ns_ = 0;
  std::uint64_t confirmed_ = 0;
  /// The cost of each report that is not yet confirmed, and their sum.
  std::deque<double> under_way_;
  double under_way_bytes_ = 0;
  double delivered_bytes_s_ = 0;
  /// By how much poses and health are ahead of the rest. They get at least half of a full link.
  double live_lead_bytes_ = 0;

  std::shared_ptr<const PoseReport> pose_;
  TimeNs pose_due_ns_ = 0;
  std::shared_ptr<const Buffer> health_;
  bool health_has_turn_ = false;
  std::uint64_t next_track_point_ = 0;
  std::uint64_t next_map_point_ = 0;
  std::shared_ptr<const Buffer> thumbnail_;
  /// What is left to send of it.
  Bytes thumbnail_rest_;
  bool thumbnail_has_turn_ = false;
};

}  // namespace reckon::telemetry
