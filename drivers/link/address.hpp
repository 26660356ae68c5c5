#pragma once

#include <string>

#include "common/yaml_value.hpp"

namespace reckon {

/// How to reach a device.
struct LinkAddress {
  enum class Kind : std::uint8_t {
    path,   ///< a serial port, a pty or another device file
    tcp,    ///< tcp://ADDRESS:PORT, to connect to
    udp,    ///< udp://ADDRESS:PORT, to listen on; or udpout://ADDRESS:PORT, to send to
    local,  ///< unix://PATH, a stream socket to connect to
  };
  /// Where a UDP link's own datagrams go.
  enum class Sends : std::uint8_t { nowhere, to_last_sender, to_address };

  Kind kind = Kind::path;
  /// A path, or a numeric IPv4 address: looking a name up could block for long.
  std::string place;
  std::uint16_t port = 0;
  Sends sends = Sends::nowhere;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_loopback() const { return place.starts_with("127."); }
};

[[nodiscard]] LinkAddress read_link(const YamlValue& value);

}  // namespace reckon
