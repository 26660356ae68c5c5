#include "station/result_reader.hpp"

#include <fmt/format.h>

#include "common/bytes.hpp"
#include "common/input_error.hpp"
#include "common/number_text.hpp"
#include "recording/line_reader.hpp"

namespace reckon::station {
namespace {

namespace fs = std::filesystem;

/// A CSV file of numbers, whose columns are found by the names in its first row.
class NamedColumns {
 public:
  explicit NamedColumns(const fs::path& file) : lines_(file) {
    split(lines_.next().value_or(""));
    names_.assign(cells_.begin(), cells_.end());
  }

  bool next_row() {
    const auto line = lines_.next();
    if (!line) return false;
    split(*line);
    if (cells_.size() == names_.size()) return true;
    throw InputError(
        lines_.located(fmt::format("expected {} columns, found {}", names_.size(), cells_.size())));
  }

  [[nodiscard]] double number(std::string_view name) const {
    if (const auto value = parse_double(cell(name))) return *value;
    throw InputError(lines_.located(fmt::format("{} is not a number: {}", name, in_quotes(cell(name)))));
  }

  [[nodiscard]] std::array<float, 3> triple(const char* x, const char* y, const char* z) const {
    return {static_cast<float>(number(x)), static_cast<float>(number(y)), static_cast<float>(number(z))};
  }

  [[nodiscard]] TimeNs stamp() const {
    if (const auto value = parse_integer(cell("timestamp_ns"))) return *value;
    throw InputError(lines_.located("timestamp_ns is not a whole number"));
  }

 private:
  void split(std::string_view line) {
    cells_.clear();
    for (std::size_t from = 0; from <= line.size(); from += cells_.back().size() + 1)
      cells_.push_back(line.substr(from, line.find(',', from) - from));
  }

  [[nodiscard]] std::string_view cell(std::string_view name) const {
    const auto found = std::ranges::find(names_, name);
    if (found == names_.end()) throw InputError(lines_.located("there is no column " + in_quotes(name)));
    return cells_[found - names_.begin()];
  }

  LineReader lines_;
  std::vector<std::string> names_;
  std::vector<std::string_view> cells_;
};

void read_states(const fs::path& file, RecordedVehicle& vehicle) {
  // The table says whether a pose was valid, and not why it was not. No msg::Validity has this number.
  constexpr std::uint8_t kInvalidForSomeReason = 255;
  for (NamedColumns table(file); table.next_row();) {
    telemetry::PoseReport pose{table.stamp(),
                               table.number("valid") == 1 ? std::uint8_t{0} : kInvalidForSomeReason};
    pose.position_m = {table.number("north_m"), table.number("east_m"), table.number("down_m")};
    pose.rpy_rad = table.triple("roll_rad", "pitch_rad", "yaw_rad");
    pose.velocity_world_m_s = table.triple("v_north_m_s", "v_east_m_s", "v_down_m_s");
    pose.sigma_m = table.triple("sigma_north_m", "sigma_east_m", "sigma_down_m");
    const telemetry::LatLon place{table.number("latitude_deg"), table.number("longitude_deg")};
    if (!std::isnan(place.latitude_deg)) pose.geodetic = place;
    pose.heading_is_true = pose.geodetic.has_value();
    vehicle.add_pose(pose);
  }
}

void read_map_points(const fs::path& file, RecordedVehicle& vehicle) {
  constexpr std::size_t kMaxHeaderBytes = 4096;
  constexpr std::string_view kHeaderEnd = "end_header\n";
  constexpr std::string_view kCountMark = "element vertex ";
  std::ifstream in(file, std::ios::binary);
  std::string header;
  while (!header.ends_with(kHeaderEnd) && header.size() < kMaxHeaderBytes && in.peek() != EOF)
    header += static_cast<char>(in.get());
  const std::size_t mark = header.find(kCountMark);
  if (!header.ends_with(kHeaderEnd) || mark == std::string::npos ||
      header.find("comment reckon map version 1\n") == std::string::npos) {
    throw InputError(file.string(), 0, "it is not a map of version 1 as reckon replay writes them");
  }
  const std::size_t from = mark + kCountMark.size();
  const auto count = parse_integer(header.substr(from, header.find('\n', from) - from));
  if (!count) throw InputError(file.string(), 0, "its number of points is not a number");
  std::array<std::uint8_t, 16> vertex{};
  for (std::int64_t k = 0; k < *count; ++k) {
    if (!in.read(reinterpret_cast<char*>(vertex.data()), vertex.size())) {
      throw InputError(file.string(), 0, fmt::format("it ends after {} of its {} points", k, *count));
    }
    vehicle.add_map_point(load<float>(vertex, 0), load<float>(vertex, 4), load<float>(vertex, 8));
  }
}

}  // namespace

bool is_replay_result(const fs::path& folder) {
  std::error_code unreadable;
  return fs::exists(folder / "state.csv", unreadable);
}

void read_replay_result(const fs::path& folder, RecordedVehicle& vehicle) {
  read_states(folder / "state.csv", vehicle);
  if (fs::exists(folder / "map.ply")) read_map_points(folder / "map.ply", vehicle);
  if (!fs::exists(folder / "landmarks.csv")) return;
  for (NamedColumns table(folder / "landmarks.csv"); table.next_row();)
    vehicle.add_map_point(table.number("north_m"), table.number("east_m"), table.number("down_m"));
}

}  // namespace reckon::station
