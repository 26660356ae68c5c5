#pragma once

#include <array>

#include "common/bytes.hpp"

namespace reckon {

/// Cuts a stream into lines at CR or LF. A line longer than `MaxBytes` is dropped whole.
template <std::size_t MaxBytes>
class LineSplitter {
 public:
  /// Calls `on_line(text, bytes_after)` for each line that is not empty, where `bytes_after` is how many of
  /// `bytes` follow its text. Returns how many lines were too long.
  template <class OnLine>
  std::size_t feed(Bytes bytes, const OnLine& on_line) {
    std::size_t too_long = 0;
    for (std::size_t k = 0; k < bytes.size(); ++k) {
      if (bytes[k] != '\r' && bytes[k] != '\n') {
        if (size_ < MaxBytes) line_[size_] = static_cast<char>(bytes[k]);
        too_long += size_ == MaxBytes ? 1 : 0;
        size_ = std::min(size_ + 1, MaxBytes + 1);
        continue;
      }
      const std::size_t size = size_;
      size_ = 0;
      if (size > 0 && size <= MaxBytes) on_line(std::string_view(line_.data(), size), bytes.size() - k);
    }
    return too_long;
  }

  void clear() { size_ = 0; }

 private:
  std::array<char, MaxBytes> line_{};
  std::size_t size_ = 0;
};

}  // namespace reckon
