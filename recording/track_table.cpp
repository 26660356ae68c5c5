#include "recording/track_table.hpp"

#include <charconv>
#include <utility>

#include "common/number_text.hpp"

namespace reckon {
namespace {

constexpr std::size_t kReorderFrames = 512;
constexpr std::size_t kReorderPoints = 500'000;
/// Stamps in the two files that are this close are one frame's: one of them may have been through a double.
constexpr TimeNs kSameFrameNs = 1000;

std::optional<std::uint64_t> parse_track_id(std::string_view field) {
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), id);
  if (error == std::errc() && end == field.data() + field.size()) return id;
  // As a table of floats is saved.
  const double value = parse_double(field).value_or(NAN);
  if (value >= 0 && value < 0x1p53 && value == std::floor(value)) return static_cast<std::uint64_t>(value);
  return std::nullopt;
}

std::string parse_track_row(std::string_view line, TimeNs& time_ns, TrackedPixel& point) {
  static const std::vector<std::string_view> names = {"track_id", "u_px", "v_px"};
  if (std::string cause = take_stamp(line, names, time_ns); !cause.empty()) return cause;
  std::string_view field = take_field(line);
  const auto id = parse_track_id(field);
  if (!id) return "track_id must be a whole number, 0 or more, found " + in_quotes(field);
  point.id = *id;
  for (double* pixel : {&point.u_px, &point.v_px}) {
    field = take_field(line);
    const auto value = parse_double(field);
    if (!value) return "u_px and v_px must be numbers, or nan if unknown, found " + in_quotes(field);
    *pixel = *value;
  }
  return {};
}

}  // namespace

TrackTable::TrackTable(const std::filesystem::path& folder, SensorId sensor, double latency_s,
                       const TableHandlers& handlers, bool with_images)
    : rows_(folder / "tracks.csv", sensor, handlers), sensor_(sensor), latency_ns_(to_ns(latency_s)) {
  if (!std::filesystem::exists(folder / "data.csv")) return;
  listed_.emplace(folder / "data.csv", sensor, SensorType::camera, latency_s, handlers,
                  with_images ? ImageNeed::those_there : ImageNeed::none);
  next_listed_ = listed_->next();
}

std::optional<Arrival> TrackTable::next() {
  fill_window();
  if (window_.empty() && !next_listed_) return std::nullopt;
  const TimeNs tracked_ns = window_.empty() ? kMaxTimeNs : window_.begin()->first;
  Arrival arrival;
  if (next_listed_ && next_listed_->measurement.time_ns <= tracked_ns + kSameFrameNs) {
    arrival = *std::exchange(next_listed_, listed_->next());
    if (window_.empty() || arrival.measurement.time_ns < tracked_ns - kSameFrameNs) {
      arrival.tracks = std::make_shared<std::vector<TrackedPixel>>();
      return arrival;
    }
  }
  arrival.arrival_ns = tracked_ns + latency_ns_;
  arrival.measurement = {tracked_ns, sensor_, CameraSample{}};
  arrival.tracks = std::make_shared<std::vector<TrackedPixel>>(std::move(window_.begin()->second));
  window_points_ -= arrival.tracks->size();
  window_.erase(window_.begin());
  return arrival;
}

void TrackTable::fill_window() {
  std::pair<TimeNs, TrackedPixel> row;
  const auto parse = [&row](std::string_view line) { return parse_track_row(line, row.first, row.second); };
  while (window_.size() <= kReorderFrames && window_points_ < kReorderPoints && rows_.read(parse)) {
    window_[row.first].push_back(row.second);
    ++window_points_;
  }
}

}  // namespace reckon
