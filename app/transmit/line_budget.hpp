#pragma once

#include <fmt/core.h>

#include "drivers/driver.hpp"

namespace reckon {

/// Fails at `keys` if the link is a serial line that cannot carry this much. It would fall behind without
/// end.
inline void check_line_carries(const YamlValue& keys, const LinkAddress& link, int baud, double bytes_per_s) {
  constexpr double kBitsPerByte = 10;
  constexpr double kUsableShare = 0.9;
  const double needed_baud = kBitsPerByte * bytes_per_s / kUsableShare;
  if (link.kind == LinkAddress::Kind::path && needed_baud > baud)
    keys.fail(fmt::format("this needs {:.0f} baud and the link has {}; lower 'rate_hz' or raise 'baud'",
                          needed_baud, baud));
}

}  // namespace reckon
