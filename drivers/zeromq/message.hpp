#pragma once

#include <optional>
#include <vector>

#include "common/bytes.hpp"
#include "common/measurement.hpp"
#include "schemas/input_generated.h"

namespace reckon::zeromq {

inline constexpr std::uint16_t kInputVersion = 1;
inline constexpr std::size_t kMaxInputBytes = 16384;

struct Stamp {
  msg::InputClock clock = msg::InputClock::age;
  TimeNs time_ns = 0;
  TimeNs age_ns = 0;
};

/// `sample` is not a camera's.
[[nodiscard]] std::vector<std::uint8_t> encode(std::string_view sensor, const Stamp& stamp,
                                               const Sample& sample);

// These read a message that has been verified.
/// Nothing if it has no sample, or one of a kind that is newer than this program.
[[nodiscard]] std::optional<SensorType> type_of(const msg::Input& input);
/// A scan of landmarks has any number of samples; all else has one.
[[nodiscard]] std::size_t sample_count(const msg::Input& input);
[[nodiscard]] Sample sample_at(const msg::Input& input, std::size_t index);

}  // namespace reckon::zeromq
