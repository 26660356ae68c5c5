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

bool has_plain_extension(const std::filesystem::path& name) {
  const std::string extension = name.extension().string();
  return extension.size() > 1 && std::all_of(extension.begin() + 1, extension.end(),
                                             [](unsigned char c) { return std::isalnum(c) != 0; });
}

ImageFile read_image_file(const std::filesystem::path& file) {
  std::string extension = file.extension().string().substr(file.has_extension() ? 1 : 0);
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return {extension == "jpeg" ? "jpg" : extension, read_whole_file(file, kMaxImageMib)};
}

}  // namespace

SensorTable::SensorTable(const std::filesystem::path& file, SensorId sensor, SensorType type,
                         double latency_s, TableHandlers handlers, ImageNeed need)
    : rows_(file, sensor, std::move(handlers)),
      images_(file.parent_path() / "data"),
      sensor_(sensor),
      type_(type),
      latency_ns_(to_ns(latency_s)),
      need_(type == SensorType::camera ? need : ImageNeed::none),
      all_names_(column_names(type)) {
  for (const std::string_view name : optional_column_names(type)) all_names_.push_back(name);
}

std::optional<Arrival> SensorTable::next() {
  while (true) {
    Row row;
    const auto parse = [this, &row](std::string_view line) { return parse_row(line, row); };
    while (window_.size() < kReorderRows && rows_.read(parse)) {
      const bool in_order = window_.empty() || window_.back().time_ns <= row.time_ns;
      window_.insert(
          in_order ? window_.end() : std::ranges::upper_bound(window_, row.time_ns, {}, &Row::time_ns), row);
    }
    if (window_.empty()) return std::nullopt;
    Arrival arrival{window_.front().time_ns + latency_ns_, window_.front()};
    last_filename_ = std::move(window_.front().filename);
    window_.pop_front();
    if (need_ == ImageNeed::none || attach_image(arrival)) return arrival;
  }
}

bool SensorTable::attach_image(Arrival& arrival) const {
  std::error_code unreadable;
  if (need_ == ImageNeed::those_there && !std::filesystem::is_regular_file(last_image(), unreadable))
    return true;
  try {
    arrival.image = std::make_shared<ImageFile>(read_image_file(last_image()));
  } catch (const InputError& error) {
    const TableHandlers& handlers = rows_.handlers();
    if (handlers.on_missing_image) {
      handlers.on_missing_image(error.what());
      return true;
    }
    if (!handlers.on_broken_row) throw;
    handlers.on_broken_row(sensor_, error.what());
    return false;
  }
  return true;
}

std::string SensorTable::parse_row(std::string_view line, Row& parsed) const {
  if (type_ == SensorType::camera) return parse_camera_row(line, parsed);
  // More columns than it must have are meant as the optional ones.
  const bool is_long = std::cmp_greater(std::ranges::count(line, ','), column_names(type_).size());
  const auto& names = is_long ? all_names_ : column_names(type_);
  TimeNs time_ns = 0;
  if (std::string cause = take_stamp(line, names, time_ns); !cause.empty()) return cause;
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
  parsed = {{time_ns, sensor_, from_row(type_, row)}};
  return {};
}

std::string SensorTable::parse_camera_row(std::string_view line, Row& parsed) const {
  std::vector<std::string_view> names;
  if (need_ == ImageNeed::all || line.find(',') != std::string_view::npos) names = {"filename"};
  TimeNs time_ns = 0;
  if (std::string cause = take_stamp(line, names, time_ns); !cause.empty()) return cause;
  parsed = {{time_ns, sensor_, CameraSample{}}, std::string(take_field(line))};
  const std::filesystem::path name = parsed.filename;
  if (has_plain_extension(name) && name.is_relative() && std::ranges::count(name, "..") == 0) return {};
  if (need_ == ImageNeed::all)
    return "filename must name an image in the folder 'data', found " + in_quotes(parsed.filename);
  parsed.filename.clear();
  return {};
}

}  // namespace reckon
