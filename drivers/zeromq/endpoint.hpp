#pragma once

#include "drivers/link/address.hpp"

namespace reckon::zeromq {

/// tcp://ADDRESS:PORT, or ipc://PATH as a local address.
[[nodiscard]] LinkAddress read_endpoint(const YamlValue& value);
/// As ZeroMQ spells it.
[[nodiscard]] std::string endpoint_text(const LinkAddress& address);

}  // namespace reckon::zeromq
