#include "recording/sensor_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/number_text.hpp"
#include "common/sample_table.hpp"
#include "recording/whole_file.hpp"

namespace reckon {
namespace {

constexpr std::size_t kReorderRows = 512;

bool is_header(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.starts_with('#')) line.remove_prefix(1);
  return line.starts_with("time") || line.starts_with("Time") || line.starts_with("TIME");
}

std::string_view take_field(std::string_view& line) {
  const std::size_t comma = std::min(line.find(','), line.size());
  const std::string_view field = trimmed(line.substr(0, comma));
  line.remove_prefix(std::min(comma + 1, line.size()));
  return field;
}

bool has_plain_extension(const std::filesystem::path& name) {
  const std::string extension = name.extension().string();
  return extension.size() > 1 && std::all_of(extension.begin() + 1, extension.end(),
                                             [](unsigned char c) { return std::isalnum(c) != 0; });
}

}  // namespace

SensorTable::SensorTable(const std::filesystem::path& file, SensorId sensor, SensorType type,
                         double latency_s, TableHandlers handlers)
    : lines_(file),
      images_(file.parent_path() / "data"),
      sensor_(sensor),
      type_(type),
      latency_ns_(to_ns(latency_s)),
      handlers_(std::move(handlers)) {}

std::optional<Arrival> SensorTable::next() {
  while (true) {
    while (window_.size() < kReorderRows) {
      const auto row = read_row();
      if (!row) break;
      const bool in_order = window_.empty() || window_.back().time_ns <= row->time_ns;
      window_.insert(
          in_order ? window_.end() : std::ranges::upper_bound(window_, row->time_ns, {}, &Row::time_ns),
          *row);
    }
    if (window_.empty()) return std::nullopt;
    Arrival arrival{window_.front().time_ns + latency_ns_, window_.front()};
    if (type_ == SensorType::camera) arrival.image = read_image(window_.front().filename);
    window_.pop_front();
    if (type_ != SensorType::camera || arrival.image) return arrival;
  }
}

std::shared_ptr<const ImageFile> SensorTable::read_image(const std::string& filename) const {
  try {
    const std::filesystem::path file = images_ / filename;
    std::string extension = file.extension().string().substr(file.has_extension() ? 1 : 0);
    for (char& letter : extension)
      letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return std::make_shared<ImageFile>(
        ImageFile{extension == "jpeg" ? "jpg" : extension, read_whole_file(file, kMaxImageMib)});
  } catch (const InputError& error) {
    if (!handlers_.on_broken_row) throw;
    handlers_.on_broken_row(sensor_, error.what());
    return nullptr;
  }
}

std::optional<SensorTable::Row> SensorTable::read_row() {
  while (const auto line = lines_.next()) {
    if (std::exchange(at_first_row_, false) && is_header(*line)) continue;
    Row row;
    const std::string cause = parse_row(*line, row);
    if (lines_.unterminated()) {
      handlers_.warn(lines_.located(
          cause.empty() ? "the last row has no line break and may be cut off; it is used as it stands"
                        : "the last row is cut off, as by a power loss; it is left out"));
    } else if (!cause.empty()) {
      if (!handlers_.on_broken_row) throw InputError(lines_.located(cause));
      handlers_.on_broken_row(sensor_, lines_.located(cause));
    }
    if (cause.empty()) return row;
  }
  return std::nullopt;
}

std::string SensorTable::parse_row(std::string_view line, Row& parsed) const {
  static const std::vector<std::string_view> camera_columns = {"filename"};
  const auto& names = type_ == SensorType::camera ? camera_columns : column_names(type_);
  const std::size_t columns = std::ranges::count(line, ',') + 1;
  if (line.find(';') != std::string_view::npos ||
      (columns == 1 && line.find('\t') != std::string_view::npos)) {
    return "columns must be separated by commas, and decimals by a point";
  }
  if (columns != names.size() + 1) {
    return fmt::format("expected {} columns (timestamp_ns, {}), found {}", names.size() + 1,
                       fmt::join(names, ", "), columns);
  }
  const std::string_view stamp = take_field(line);
  const auto time_ns = parse_integer(stamp);
  if (!time_ns || *time_ns < -kMaxTimeNs || *time_ns > kMaxTimeNs) {
    return fmt::format("timestamp_ns must be a whole number of nanoseconds within 4e18 of zero, found {}",
                       in_quotes(stamp));
  }
  if (type_ == SensorType::camera) {
    parsed = {{*time_ns, sensor_, CameraSample{}}, std::string(take_field(line))};
    const std::filesystem::path name = parsed.filename;
    if (has_plain_extension(name) && name.is_relative() && std::ranges::count(name, "..") == 0) return {};
    return "filename must name an image in the folder 'data', found " + in_quotes(parsed.filename);
  }
  SampleRow row{};
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string_view field = take_field(line);
    const auto value = parse_double(field);
    if (!value)
      return fmt::format("{} must be a number, or nan if unknown, found {}", names[column], in_quotes(field));
    if (names[column] == "valid" && *value != 0 && *value != 1 && !std::isnan(*value)) {
      return fmt::format("valid must be 0 or 1, found {}", in_quotes(field));
    }
    row.at(column) = *value;
  }
  parsed = {{*time_ns, sensor_, from_row(type_, row)}};
  return {};
}

}  // namespace reckon
