#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace reckon {

inline constexpr std::string_view kPoseTopic = "pose";
inline constexpr std::string_view kHealthTopic = "health";
inline constexpr std::string_view kSmoothedTopic = "smoothed";
/// Rises when a schema gains a field.
inline constexpr std::uint16_t kSchemaVersion = 6;

[[nodiscard]] std::vector<std::string_view> topic_names();

/// A message of a known topic as one line of JSON, or nothing if the bytes are no such message.
[[nodiscard]] std::optional<std::string> message_json(std::string_view topic,
                                                      std::span<const std::uint8_t> message);

}  // namespace reckon
