// Makes XTF files, for tests and for the fuzzer.
#pragma once

#include <string>
#include <vector>

#include "common/bytes.hpp"

namespace reckon::test {

template <class Number>
void put(std::string& bytes, std::size_t offset, Number value) {
  store(std::span(reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size()), offset, value);
}

struct XtfChannel {
  /// 1 is port and 2 starboard.
  std::uint8_t kind = 0;
  std::uint16_t sample_bytes = 2;
  std::uint8_t format = 0;
};

inline std::string xtf_header(const std::vector<XtfChannel>& channels, bool has_degrees = true) {
  std::string bytes(channels.size() > 6 ? 2048 : 1024, '\0');
  bytes[0] = 0x7B;
  put<std::uint16_t>(bytes, 164, has_degrees ? 3 : 0);
  put<std::uint16_t>(bytes, 166, channels.size());
  for (std::size_t k = 0; k < channels.size(); ++k) {
    put(bytes, 256 + 128 * k, channels[k].kind);
    put(bytes, 256 + 128 * k + 6, channels[k].sample_bytes);
    put(bytes, 256 + 128 * k + 74, channels[k].format);
  }
  return bytes;
}

/// Of 30 m.
inline std::string xtf_channel(std::uint16_t index, std::uint32_t count, const std::string& samples,
                               std::int16_t weight = 0) {
  std::string bytes(64, '\0');
  put(bytes, 0, index);
  put(bytes, 4, 30.0F);
  put(bytes, 42, count);
  put(bytes, 58, weight);
  return bytes + samples;
}

/// Ping `number`, that many seconds into the year 2000, padded as is the custom.
inline std::string xtf_ping(std::uint8_t number, const std::vector<std::string>& channels) {
  std::string bytes(256, '\0');
  for (const std::string& channel : channels) bytes += channel;
  bytes.resize((bytes.size() + 63) / 64 * 64);
  put<std::uint16_t>(bytes, 0, 0xFACE);
  put<std::uint16_t>(bytes, 4, channels.size());
  put<std::uint32_t>(bytes, 10, bytes.size());
  put<std::uint16_t>(bytes, 14, 2000);
  bytes[16] = bytes[17] = 1;
  put(bytes, 20, number);
  put<std::uint32_t>(bytes, 28, number);
  return bytes;
}

}  // namespace reckon::test
