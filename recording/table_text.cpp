#include "recording/table_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/number_text.hpp"

namespace reckon {
namespace {

bool is_header(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.starts_with('#')) line.remove_prefix(1);
  return line.starts_with("time") || line.starts_with("Time") || line.starts_with("TIME");
}

}  // namespace

bool TableRows::read(const std::function<std::string(std::string_view)>& parse) {
  while (const auto line = lines_.next()) {
    if (std::exchange(at_first_row_, false) && is_header(*line)) continue;
    const std::string cause = parse(*line);
    if (lines_.unterminated()) {
      handlers_.warn(lines_.located(
          cause.empty() ? "the last row has no line break and may be cut off; it is used as it stands"
                        : "the last row is cut off, as by a power loss; it is left out"));
    } else if (!cause.empty()) {
      if (!handlers_.on_broken_row) throw InputError(lines_.located(cause));
      handlers_.on_broken_row(sensor_, lines_.located(cause));
    }
    if (cause.empty()) return true;
  }
  return false;
}

std::string_view take_field(std::string_view& line) {
  const std::size_t comma = std::min(line.find(','), line.size());
  const std::string_view field = trimmed(line.substr(0, comma));
  line.remove_prefix(std::min(comma + 1, line.size()));
  return field;
}

std::string take_stamp(std::string_view& line, const std::vector<std::string_view>& names, TimeNs& time_ns) {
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
  const auto parsed = parse_integer(stamp);
  if (!parsed || *parsed < -kMaxTimeNs || *parsed > kMaxTimeNs) {
    return fmt::format("timestamp_ns must be a whole number of nanoseconds within 4e18 of zero, found {}",
                       in_quotes(stamp));
  }
  time_ns = *parsed;
  return {};
}

}  // namespace reckon
