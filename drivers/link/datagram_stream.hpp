#pragma once

#include "drivers/link/byte_stream.hpp"

namespace reckon {

/// A UDP link. Each write is one datagram, which is lost without an error if nobody is there to take it.
[[nodiscard]] std::unique_ptr<ByteStream> open_datagrams(const LinkAddress& address, ShortText& problem);

}  // namespace reckon
