#pragma once

#include <memory>
#include <optional>

#include "drivers/device_status.hpp"
#include "drivers/link/address.hpp"
#include "drivers/protocol.hpp"

namespace reckon {

/// An open serial port, pty or socket. No call blocks.
class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// To poll for reading.
  [[nodiscard]] virtual int descriptor() const = 0;
  /// How many bytes it read, perhaps none. Nothing if the link is gone.
  virtual std::optional<std::size_t> read(std::span<std::uint8_t> buffer) = 0;
  /// False unless all were taken.
  virtual bool write(Bytes bytes) = 0;
  [[nodiscard]] virtual int baud() const { return 0; }
  virtual bool set_baud(int /*baud*/) { return true; }
  virtual void set_break(bool /*on*/) {}
};

/// Takes half a second at most. On failure it returns null, and says why in `problem`. Serial ports are 8N1,
/// without flow control.
[[nodiscard]] std::unique_ptr<ByteStream> open_stream(const LinkAddress& address, int baud,
                                                      ShortText& problem);

/// "WHAT: " and the meaning of errno.
[[nodiscard]] ShortText system_problem(std::string_view what);

}  // namespace reckon
