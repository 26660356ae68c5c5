// The MS5837's commands and arithmetic.
#pragma once

#include <array>
#include <cstdint>

#include "common/time.hpp"

namespace reckon::bar30 {

inline constexpr std::uint8_t kAddress = 0x76;
inline constexpr std::uint8_t kReadResult = 0x00;
inline constexpr std::uint8_t kReset = 0x1E;
/// Plus twice the oversampling's level.
inline constexpr std::uint8_t kConvertPressure = 0x40;
inline constexpr std::uint8_t kConvertTemperature = 0x50;
/// Plus twice the word's number.
inline constexpr std::uint8_t kReadProm = 0xA0;
inline constexpr std::uint32_t kFullScaleCount = 0xFFFFFF;

/// How long to wait for a conversion, by level. Level k averages 256 · 2^k readings.
inline constexpr std::array<TimeNs, 6> kConversionWaitNs = {1'000'000, 2'000'000,  3'000'000,
                                                            5'000'000, 10'000'000, 20'000'000};
/// About how long it takes.
constexpr TimeNs conversion_ns(std::size_t level) {
  return TimeNs{560'000} << level;
}

enum class Model : std::uint8_t { ms5837_30ba, ms5837_02ba };
inline constexpr std::array<const char*, 2> kModelNames = {"30BA", "02BA"};

/// Word 0 holds the check, and words 1 to 6 are C1 to C6.
using Prom = std::array<std::uint16_t, 7>;

/// What the top four bits of word 0 should be.
[[nodiscard]] int crc_of(Prom prom);
/// Zeros pass the CRC, and are what a dead bus reads.
[[nodiscard]] bool is_sound(const Prom& prom);
/// Whether C1 is in the range that has been seen on this model.
[[nodiscard]] bool looks_like(const Prom& prom, Model model);

struct Compensated {
  /// Absolute.
  double pressure_pa = 0;
  double temperature_c = 0;
};

/// To second order, from the 24-bit results D1 and D2.
[[nodiscard]] Compensated compensate(Model model, const Prom& prom, std::uint32_t pressure_count,
                                     std::uint32_t temperature_count);

}  // namespace reckon::bar30
