#pragma once

#include <optional>
#include <vector>

#include "common/bytes.hpp"
#include "common/measurement.hpp"
#include "common/ping.hpp"
#include "schemas/input_generated.h"

namespace reckon::zeromq {

inline constexpr std::uint16_t kInputVersion = 1;
inline constexpr std::size_t kMaxInputBytes = 16384;
/// For a device that has a side-scan.
inline constexpr std::size_t kMaxPingInputBytes =
    kMaxInputBytes + 2 * sizeof(std::uint16_t) * kMaxEchoSamples;

struct Stamp {
  msg::InputClock clock = msg::InputClock::age;
  TimeNs time_ns = 0;
  TimeNs age_ns = 0;
};

/// `sample` is not a camera's or a side-scan's.
[[nodiscard]] std::vector<std::uint8_t> encode(std::string_view sensor, const Stamp& stamp,
                                               const Sample& sample);
[[nodiscard]] std::vector<std::uint8_t> encode_ping(std::string_view sensor, const Stamp& stamp,
                                                    const Ping& ping);

// These read a message that has been verified.
/// Nothing if it has no sample, or one of a kind that is newer than this program.
[[nodiscard]] std::optional<SensorType> type_of(const msg::Input& input);
/// A scan of landmarks has any number of samples; all else has one.
[[nodiscard]] std::size_t sample_count(const msg::Input& input);
[[nodiscard]] Sample sample_at(const msg::Input& input, std::size_t index);
/// False if it is no sound ping. It allocates nothing if `ping` has room for the most samples.
[[nodiscard]] bool read_ping(const msg::Input& input, Ping& ping);

}  // namespace reckon::zeromq
