#include "recording/mcap/format.hpp"

#include <zlib.h>

namespace reckon::mcap {

std::uint32_t checksum(Bytes bytes, std::uint32_t crc) {
  // zlib takes a null pointer as a request to start anew.
  return bytes.empty() ? crc : ::crc32_z(crc, bytes.data(), bytes.size());
}

}  // namespace reckon::mcap
