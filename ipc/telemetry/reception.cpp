#include "ipc/telemetry/reception.hpp"

namespace reckon::telemetry {
namespace {

/// A new session may repeat the end of the last. Returns whether any point is left.
template <class Point>
bool keep_new_points(std::uint64_t& first, std::vector<Point>& points, std::uint64_t& next) {
  const std::uint64_t known = std::min<std::uint64_t>(next - std::min(next, first), points.size());
  points.erase(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(known));
  first += known;
  next = std::max(next, first + points.size());
  return !points.empty();
}

}  // namespace

std::optional<Event> Reception::take(Bytes message) {
  ++receipt_.received;
  Report report = unpack_report(message);
  if (receipt_.run == 0 && !std::holds_alternative<Greeting>(report.body))
    throw Malformed("it has not greeted");
  clock_ms_ = report.clock_ms;
  return std::visit([&](auto& body) { return this->digest(std::move(body)); }, report.body);
}

std::optional<Event> Reception::digest(Greeting greeting) {
  const bool is_new_run = greeting.hello.run != receipt_.run;
  if (is_new_run) receipt_ = {greeting.hello.run};
  receipt_.session = greeting.session;
  receipt_.received = 1;
  health_.clear();
  thumbnail_.clear();
  return is_new_run ? std::optional<Event>(std::move(greeting.hello)) : std::nullopt;
}

std::optional<Event> Reception::digest(const PackedHealth& packed) {
  HealthReport health = unpack_health(packed, health_);
  health_ = health.encoded;
  return health;
}

std::optional<Event> Reception::digest(TrackRun run) {
  if (!keep_new_points(run.first, run.points, receipt_.next_track_point)) return std::nullopt;
  return run;
}

std::optional<Event> Reception::digest(MapRun run) {
  if (!keep_new_points(run.first, run.points_m, receipt_.next_map_point)) return std::nullopt;
  return run;
}

std::optional<Event> Reception::digest(const ThumbnailPiece& piece) {
  if (piece.is_first) thumbnail_.clear();
  if (thumbnail_.size() + piece.bytes.size() > kMaxReportBytes) throw Malformed("a thumbnail is too large");
  thumbnail_.insert(thumbnail_.end(), piece.bytes.begin(), piece.bytes.end());
  if (!piece.is_last) return std::nullopt;
  return unpack_thumbnail(thumbnail_);
}

}  // namespace reckon::telemetry
