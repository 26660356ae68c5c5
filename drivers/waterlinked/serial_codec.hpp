#pragma once

#include "drivers/waterlinked/message.hpp"

namespace reckon::waterlinked {

/// `text`, a star, its CRC-8 in hex, and a line end are what go on the wire. This is the star and the CRC.
[[nodiscard]] std::array<char, 3> crc_suffix(std::string_view text);

/// A line's fields, the first of which is its tag. Those that it lacks are empty.
struct SerialFields {
  explicit SerialFields(std::string_view text);
  /// NaN if it is none.
  [[nodiscard]] double number(std::size_t index) const;
  /// From `y` or `n`.
  [[nodiscard]] std::optional<bool> flag(std::size_t index) const;

  std::array<std::string_view, 12> texts;
  std::size_t count = 0;
};

/// One line, without its end.
[[nodiscard]] Message decode_serial(std::string_view line);

}  // namespace reckon::waterlinked
