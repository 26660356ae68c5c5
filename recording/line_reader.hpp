#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace reckon {

/// The lines of a table, trimmed, without blank lines and comments. It holds one line at a time.
class LineReader {
 public:
  /// Throws an InputError if the file cannot be read.
  explicit LineReader(const std::filesystem::path& file);

  /// Valid until the next call.
  std::optional<std::string_view> next();

  /// Whether the last line lacked its line break, as one does that was cut off by a power loss.
  [[nodiscard]] bool unterminated() const { return in_.eof(); }
  /// `cause`, with this file and line in front.
  [[nodiscard]] std::string located(std::string_view cause) const;
  [[nodiscard]] double progress() const;

 private:
  std::string name_;
  std::ifstream in_;
  std::vector<char> line_;
  std::size_t line_number_ = 0;
  std::uintmax_t size_ = 0;
  std::uintmax_t consumed_ = 0;
};

}  // namespace reckon
