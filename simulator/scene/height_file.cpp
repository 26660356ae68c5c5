#include "simulator/scene/height_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/bytes.hpp"
#include "common/input_error.hpp"
#include "common/number_text.hpp"
#include "recording/whole_file.hpp"
#include "simulator/texture/swatch.hpp"

namespace reckon {
namespace {

constexpr std::uintmax_t kMaxGridMib = 512;

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

/// A grid's words. Its lines mean nothing, and may be of any length.
class GridWords {
 public:
  explicit GridWords(const std::filesystem::path& file)
      : name_(file.string()), bytes_(read_whole_file(file, kMaxGridMib)), rest_(text_of(bytes_)) {
    if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
  }

  /// Empty at the end.
  std::string_view peek() {
    constexpr std::string_view kBlanks = " \t\r\n";
    const std::size_t start = rest_.find_first_not_of(kBlanks);
    if (start == std::string_view::npos) return {};
    line_ += std::ranges::count(rest_.substr(0, start), '\n');
    rest_.remove_prefix(start);
    return rest_.substr(0, rest_.find_first_of(kBlanks));
  }
  std::string_view take() {
    const std::string_view word = peek();
    rest_.remove_prefix(word.size());
    return word;
  }
  double take_number() {
    const std::string_view word = take();
    const auto value = parse_double(word);
    if (!value) fail("expected a number, found " + in_quotes(word));
    return *value;
  }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_, line_, cause); }

 private:
  std::string name_;
  std::vector<std::uint8_t> bytes_;
  std::string_view rest_;
  std::size_t line_ = 1;
};

using GridHeader = std::map<std::string, double>;

GridHeader read_grid_header(GridWords& words) {
  const std::vector<std::string_view> keys = {"ncols",     "nrows",     "xllcorner", "yllcorner",
                                              "xllcenter", "yllcenter", "cellsize",  "nodata_value"};
  GridHeader header;
  while (!words.peek().empty() && !parse_double(words.peek())) {
    const std::string key = lower_case(words.take());
    if (std::ranges::count(keys, key) == 0)
      words.fail("not an ESRI ASCII grid: " + unknown_name("key", key, keys));
    if (!header.emplace(key, words.take_number()).second) words.fail(in_quotes(key) + " is given twice");
  }
  return header;
}

/// The grid that a header describes, without its heights.
HeightGrid grid_of(const GridHeader& header, const GridWords& words) {
  const auto number = [&](const std::string& key, double min, double max) {
    if (!header.contains(key)) words.fail("the grid's header lacks " + key);
    const double value = header.at(key);
    if (!(value >= min && value <= max))
      words.fail(fmt::format("{} must be from {:g} to {:g}", key, min, max));
    return value;
  };
  const auto count = [&](const std::string& key) {
    const double value = number(key, 1, 1e5);
    if (value != std::floor(value)) words.fail(key + " must be a whole number");
    return static_cast<int>(value);
  };
  HeightGrid grid{count("ncols"), count("nrows"), number("cellsize", 1e-3, 1e4)};
  const auto middle = [&](const std::string& axis, int cells) {
    const bool is_centre = header.contains(axis + "llcenter");
    return number(axis + (is_centre ? "llcenter" : "llcorner"), -1e8, 1e8) +
           grid.cell_m * (cells - (is_centre ? 1 : 0)) / 2;
  };
  grid.centre_m = {middle("y", grid.rows), middle("x", grid.columns)};
  return grid;
}

/// Gives each NaN the height of the nearest cell that has one. False if none has.
bool fill_holes(HeightGrid& grid) {
  std::vector<float>& heights = grid.heights_m;
  const auto width = static_cast<std::size_t>(grid.columns);
  std::vector<std::size_t> known;
  for (std::size_t k = 0; k < heights.size(); ++k) {
    if (!std::isnan(heights[k])) known.push_back(k);
  }
  for (std::size_t next = 0; next < known.size() && known.size() < heights.size(); ++next) {
    const std::size_t k = known[next];
    for (const std::size_t beside :
         {k % width > 0 ? k - 1 : k, (k + 1) % width > 0 ? k + 1 : k, k >= width ? k - width : k,
          k + width < heights.size() ? k + width : k}) {
      if (!std::isnan(heights[beside])) continue;
      heights[beside] = heights[k];
      known.push_back(beside);
    }
  }
  return !known.empty();
}

HeightGrid read_ascii_grid(const std::filesystem::path& file) {
  GridWords words(file);
  const GridHeader header = read_grid_header(words);
  HeightGrid grid = grid_of(header, words);
  const double no_data = header.contains("nodata_value") ? header.at("nodata_value") : -9999;
  const std::size_t cells = static_cast<std::size_t>(grid.rows) * grid.columns;
  while (!words.peek().empty()) {
    if (grid.heights_m.size() == cells)
      words.fail(fmt::format("there are more than the header's {} heights", cells));
    const double height_m = words.take_number();
    if (height_m != no_data && std::abs(height_m) > 12'000) {
      words.fail(
          fmt::format("{:g} is no height in metres; if it marks a hole, give it as NODATA_value", height_m));
    }
    grid.heights_m.push_back(height_m == no_data ? NAN : static_cast<float>(height_m));
  }
  if (grid.heights_m.size() < cells) {
    words.fail(fmt::format("the grid ends after {} of its {} heights", grid.heights_m.size(), cells));
  }
  if (!fill_holes(grid)) words.fail("no cell of the grid has a height");
  return grid;
}

HeightGrid read_height_image(const SeabedPlan& plan) {
  const Swatch image = read_swatch(plan.file, Channel::grey);
  HeightGrid grid{image.width, image.height, plan.cell_m};
  for (const std::uint8_t grey : image.texels)
    grid.heights_m.push_back(static_cast<float>(plan.height_m * grey / 255));
  return grid;
}

}  // namespace

HeightGrid read_height_file(const SeabedPlan& plan) {
  const std::string extension = lower_case(plan.file.extension().string());
  const bool is_image =
      extension == ".png" || extension == ".pgm" || extension == ".jpg" || extension == ".jpeg";
  HeightGrid grid = is_image ? read_height_image(plan) : read_ascii_grid(plan.file);
  grid.centre_m = plan.centre_m.value_or(grid.centre_m);
  return grid;
}

}  // namespace reckon
