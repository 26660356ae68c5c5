#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "common/bytes.hpp"

namespace reckon::telemetry {

using Buffer = std::vector<std::uint8_t>;

/// Bytes that are no message of the protocol.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whole numbers take 7 bits to a byte, so small ones are short. All else is little-endian.
class Packer {
 public:
  Packer& count(std::uint64_t value);
  /// As its step from `last`, which it then replaces.
  Packer& step(std::int64_t value, std::int64_t& last);
  Packer& single(float value);
  Packer& precise(double value);
  /// With their length in front.
  Packer& bytes(Bytes value);

  Buffer buffer;
};

/// Each reads what the Packer's of that name wrote, or throws Malformed.
class Unpacker {
 public:
  explicit Unpacker(Bytes bytes) : rest_(bytes) {}

  std::uint64_t count(std::uint64_t most = UINT64_MAX);
  std::int64_t step(std::int64_t& last);
  float single() { return load<float>(take(sizeof(float)), 0); }
  double precise() { return load<double>(take(sizeof(double)), 0); }
  Bytes bytes() { return take(count(rest_.size())); }
  std::string text() { return std::string(text_of(bytes())); }
  /// Of items that follow, and that each take a byte or more.
  std::size_t length() { return count(rest_.size()); }

 private:
  Bytes take(std::size_t size);

  Bytes rest_;
};

}  // namespace reckon::telemetry
