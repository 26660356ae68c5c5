#pragma once

#include <memory>

#include "common/bytes.hpp"
#include "drivers/device_status.hpp"
#include "drivers/link/address.hpp"

namespace reckon::bar30 {

enum class Transfer : std::uint8_t {
  done,
  refused,  ///< the chip did not acknowledge
  broken,   ///< the bus must be opened anew
};

/// An open I²C bus, with the chip on it.
class Bus {
 public:
  virtual ~Bus() = default;
  /// Writes one byte, and then fills `reply`, which may be empty. Unless done, it says why in `problem`.
  virtual Transfer transfer(std::uint8_t command, std::span<std::uint8_t> reply, ShortText& problem) = 0;
};

/// Linux's i2c-dev for a path, and the stand-in for a socket. On failure it returns null, and says why.
[[nodiscard]] std::unique_ptr<Bus> open_bus(const LinkAddress& address, ShortText& problem);

// The stand-in's request is the address, the command and the count of bytes to read. Its answer is
// kAcknowledged and those bytes, or kNotAcknowledged alone. Like I²C, it has no checksum.
inline constexpr std::size_t kRequestBytes = 3;
inline constexpr std::size_t kMaxReplyBytes = 3;
inline constexpr std::uint8_t kAcknowledged = 0x06;
inline constexpr std::uint8_t kNotAcknowledged = 0x15;

}  // namespace reckon::bar30
