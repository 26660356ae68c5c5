#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace reckon {

/// A line of text that allocates nothing. What does not fit is cut, and what is not printable ASCII
/// becomes '?', since a device may have sent it.
class ShortText {
 public:
  ShortText() = default;
  ShortText(std::string_view text) { *this += text; }
  ShortText(const char* text) { *this += text; }

  ShortText& operator+=(std::string_view text) {
    for (const char c : text.substr(0, letters_.size() - size_))
      letters_[size_++] = c >= ' ' && c <= '~' ? c : '?';
    return *this;
  }
  [[nodiscard]] std::string_view view() const { return {letters_.data(), size_}; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

 private:
  std::array<char, 200> letters_{};
  std::size_t size_ = 0;
};

enum class DeviceState : std::uint8_t {
  connecting,  ///< its port, socket or library does not open
  starting,    ///< the link is open, and no data has come over it yet
  streaming,
};

constexpr std::string_view name_of(DeviceState state) {
  constexpr std::array<std::string_view, 3> kNames = {"connecting", "starting", "streaming"};
  return kNames.at(static_cast<std::size_t>(state));
}

struct DeviceStatus {
  DeviceState state = DeviceState::connecting;
  /// How often it has stopped streaming.
  std::uint64_t interruptions = 0;
  std::uint64_t bytes = 0;
  std::uint64_t good_frames = 0;
  /// Wrong checksum, length or content.
  std::uint64_t bad_frames = 0;
  /// Model and firmware, if the device has told.
  ShortText identity;
  /// Why it is not streaming; or, while it is, what the user should know all the same.
  ShortText problem;
};

}  // namespace reckon
