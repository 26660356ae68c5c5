#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace reckon {

/// "FILE:LINE: CAUSE". Line 0 stands for the file as a whole.
[[nodiscard]] std::string located(std::string_view file, std::size_t line, std::string_view cause);

/// A fault in what the user gave: arguments, configuration or a recording. The program exits with 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
  InputError(std::string_view file, std::size_t line, std::string_view cause)
      : std::runtime_error(located(file, line, cause)) {}
};

/// Takes what the user should know but what stops nothing.
using WarningHandler = std::function<void(const std::string&)>;

/// Users' text in quotes, cut short, with control characters spelled out so that a terminal obeys none.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// "unknown WHAT 'GIVEN'", with the nearest of the valid names.
[[nodiscard]] std::string unknown_name(std::string_view what, std::string_view given,
                                       const std::vector<std::string_view>& valid);

}  // namespace reckon
