#include "common/input_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace reckon {
namespace {

constexpr std::size_t kMaxQuotedBytes = 60;

std::string printable(std::string_view text) {
  std::string out;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    out += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return out;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string located(std::string_view file, std::size_t line, std::string_view cause) {
  if (line == 0) return fmt::format("{}: {}", printable(file), cause);
  return fmt::format("{}:{}: {}", printable(file), line, cause);
}

std::string in_quotes(std::string_view text) {
  return fmt::format("'{}{}'", printable(text.substr(0, kMaxQuotedBytes)),
                     text.size() > kMaxQuotedBytes ? "..." : "");
}

std::string unknown_name(std::string_view what, std::string_view given,
                         const std::vector<std::string_view>& valid) {
  if (valid.empty()) return fmt::format("unknown {} {}", what, in_quotes(given));
  given = given.substr(0, 2 * kMaxQuotedBytes);
  // A name that lacks only its unit ("sigma" for "sigma_m_s") is nearer than any misspelling.
  const auto nearest = std::ranges::min(valid, {}, [&](std::string_view name) {
    return name.starts_with(given) ? name.size() : 100 + edit_distance(given, name);
  });
  return fmt::format("unknown {} {}; the nearest valid one is {}", what, in_quotes(given),
                     in_quotes(nearest));
}

}  // namespace reckon
