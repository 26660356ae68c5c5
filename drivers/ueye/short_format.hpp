#pragma once

#include <fmt/core.h>

#include "drivers/device_status.hpp"

namespace reckon::ueye {

/// Formats without allocating.
template <class... Values>
ShortText short_format(fmt::format_string<Values...> format, Values&&... values) {
  std::array<char, sizeof(ShortText)> letters{};
  const char* end =
      fmt::format_to_n(letters.data(), letters.size(), format, std::forward<Values>(values)...).out;
  return std::string_view(letters.data(), end);
}

}  // namespace reckon::ueye
