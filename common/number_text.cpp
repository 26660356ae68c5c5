#include "common/number_text.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

namespace reckon {
namespace {

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

void append_scaled(std::string& out, std::int64_t scaled, int decimals) {
  std::array<char, 24> digits{};
  std::size_t first = digits.size();
  auto rest = static_cast<std::uint64_t>(scaled < 0 ? -scaled : scaled);
  for (int place = 0; place <= decimals || rest != 0; ++place, rest /= 10) {
    if (place == decimals) digits[--first] = '.';
    digits[--first] = static_cast<char>('0' + rest % 10);
  }
  if (scaled < 0) digits[--first] = '-';
  out.append(&digits[first], digits.size() - first);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<double> parse_double(std::string_view text) {
  return parse_whole<double>(text);
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole<std::int64_t>(text);
}

void append_fixed(std::string& out, double value, int decimals) {
  constexpr std::array<double, 10> kPowers = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  const double scaled = value * kPowers.at(decimals);
  if (std::abs(scaled) < 1e18) {
    append_scaled(out, std::llrint(scaled), decimals);
  } else {
    out += std::isnan(value) ? "nan" : fmt::format("{}", value);
  }
}

void append_seconds(std::string& out, TimeNs time_ns) {
  append_scaled(out, time_ns, 9);
}

}  // namespace reckon
