#include "ipc/telemetry/feed.hpp"

namespace reckon::telemetry {
namespace {

constexpr double kLeastWindowBytes = 500;
constexpr double kWindowS = 0.5;
constexpr double kDeliveryMemoryS = 1;
constexpr double kLeastPieceBytes = 400;
constexpr double kLargestPieceBytes = 8000;
/// About what each takes.
constexpr std::size_t kTrackPointBytes = 12;
constexpr std::size_t kMapPointBytes = 5;
/// Past this many, a station that confirms nothing gets no more heartbeats or answers either.
constexpr std::size_t kMostUnderWay = 256;
constexpr std::size_t kMostUrgent = 64;

}  // namespace

Feed::Feed(const Bulletin& bulletin, Greeting greeting, const Request& first, double pose_rate_hz,
           TimeNs now_ns)
    : bulletin_(&bulletin),
      run_(greeting.hello.run),
      session_(greeting.session),
      pose_period_ns_(to_ns(1 / pose_rate_hz)),
      heard_ns_(now_ns) {
  urgent_.emplace_back(std::move(greeting));
  if (first.run != run_) return;
  next_track_point_ = std::min(first.next_track_point, bulletin.track_total());
  next_map_point_ = std::min(first.next_map_point, bulletin.map_total());
}

void Feed::hear(const Request& request, TimeNs now_ns) {
  delivered_bytes_s_ *= std::exp(-to_seconds(now_ns - heard_ns_) / kDeliveryMemoryS);
  heard_ns_ = now_ns;
  if (request.run != run_ || request.session != session_) return;
  for (; confirmed_ < request.received && !under_way_.empty(); ++confirmed_) {
    delivered_bytes_s_ += under_way_.front() / kDeliveryMemoryS;
    under_way_bytes_ -= under_way_.front();
    under_way_.pop_front();
  }
}

void Feed::answer(const Acknowledgement& answer) {
  // The station asks again for one that is dropped.
  if (urgent_.size() < kMostUrgent) urgent_.emplace_back(answer);
}

std::optional<Buffer> Feed::next(TimeNs now_ns, bool has_budget) {
  if (under_way_.size() >= kMostUnderWay) return std::nullopt;
  std::optional<Report::Body> body;
  int lead_sign = 0;
  if (!urgent_.empty()) {
    body = std::move(urgent_.front());
    urgent_.pop_front();
  } else if (has_budget && under_way_bytes_ < window_bytes()) {
    if (!has_bulk()) live_lead_bytes_ = 0;
    if (live_lead_bytes_ <= 0) body = next_live(now_ns);
    lead_sign = body ? 1 : -1;
    if (!body) body = next_bulk();
  }
  if (!body) {
    if (now_ns - sent_ns_ < kHeartbeatNs) return std::nullopt;
    lead_sign = 0;
  }
  Buffer message = pack(Report{static_cast<std::uint64_t>(now_ns / 1'000'000), body.value_or(Heartbeat())});
  const double cost = cost_bytes(message.size());
  live_lead_bytes_ = std::max(live_lead_bytes_ + lead_sign * cost, -2 * kLeastPieceBytes);
  under_way_.push_back(cost);
  under_way_bytes_ += cost;
  sent_ns_ = now_ns;
  return message;
}

std::optional<Report::Body> Feed::next_live(TimeNs now_ns) {
  const bool has_pose = bulletin_->pose != pose_ && now_ns >= pose_due_ns_;
  if (bulletin_->health != health_ && (health_has_turn_ || !has_pose)) {
    PackedHealth packed = pack_health(*bulletin_->health, health_ ? Bytes(*health_) : Bytes());
    health_ = bulletin_->health;
    health_has_turn_ = false;
    return packed;
  }
  if (!has_pose) return std::nullopt;
  pose_ = bulletin_->pose;
  pose_due_ns_ = std::max(pose_due_ns_ + pose_period_ns_, now_ns + pose_period_ns_ / 2);
  health_has_turn_ = true;
  return *pose_;
}

std::optional<Report::Body> Feed::next_bulk() {
  const auto piece_bytes =
      static_cast<std::size_t>(std::clamp(window_bytes() / 8, kLeastPieceBytes, kLargestPieceBytes));
  if (next_track_point_ < bulletin_->track_total()) {
    TrackRun run = bulletin_->track_from(next_track_point_, piece_bytes / kTrackPointBytes);
    next_track_point_ = run.first + run.points.size();
    return run;
  }
  const bool has_thumbnail = !thumbnail_rest_.empty() || bulletin_->packed_thumbnail != thumbnail_;
  if (next_map_point_ < bulletin_->map_total() && !(has_thumbnail && thumbnail_has_turn_)) {
    MapRun run = bulletin_->map_from(next_map_point_, piece_bytes / kMapPointBytes);
    next_map_point_ = run.first + run.points_m.size();
    thumbnail_has_turn_ = true;
    return run;
  }
  if (!has_thumbnail) return std::nullopt;
  const bool is_first = thumbnail_rest_.empty();
  if (is_first) {
    thumbnail_ = bulletin_->packed_thumbnail;
    thumbnail_rest_ = *thumbnail_;
  }
  const Bytes piece = thumbnail_rest_.first(std::min(piece_bytes, thumbnail_rest_.size()));
  thumbnail_rest_ = thumbnail_rest_.subspan(piece.size());
  thumbnail_has_turn_ = false;
  return ThumbnailPiece{is_first, thumbnail_rest_.empty(), {piece.begin(), piece.end()}};
}

bool Feed::has_bulk() const {
  return next_track_point_ < bulletin_->track_total() || next_map_point_ < bulletin_->map_total() ||
         !thumbnail_rest_.empty() || bulletin_->packed_thumbnail != thumbnail_;
}

double Feed::window_bytes() const {
  return kLeastWindowBytes + kWindowS * delivered_bytes_s_;
}

bool Feed::is_up_to_date() const {
  return under_way_.empty() && health_ == bulletin_->health && next_track_point_ == bulletin_->track_total();
}

}  // namespace reckon::telemetry
