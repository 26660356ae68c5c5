#pragma once

#include "drivers/link/byte_stream.hpp"
#include "ipc/telemetry/acoustic_status.hpp"

namespace reckon::test {

/// Where an acoustic status can be sent: a pty, or a UDP port on loopback.
class Modem {
 public:
  enum class Kind : std::uint8_t { serial, udp };

  explicit Modem(Kind kind);

  /// For the vehicle's `acoustic.link`.
  [[nodiscard]] const std::string& link() const { return link_; }
  /// Waits for a status that has a valid pose.
  telemetry::AcousticStatus valid_status();

 private:
  std::unique_ptr<ByteStream> stream_;
  std::string link_;
};

}  // namespace reckon::test
