#pragma once

#include <sys/socket.h>

#include <cerrno>

#include "drivers/link/byte_stream.hpp"
#include "drivers/link/descriptor.hpp"

namespace reckon {

/// A stream over a descriptor that is set not to block.
class DescriptorStream : public ByteStream {
 public:
  enum class Kind : std::uint8_t { terminal, connection };

  DescriptorStream(Descriptor descriptor, Kind kind) : descriptor_(std::move(descriptor)), kind_(kind) {}

  [[nodiscard]] int descriptor() const override { return descriptor_.get(); }

  std::optional<std::size_t> read(std::span<std::uint8_t> buffer) override {
    const ssize_t count = ::read(descriptor(), buffer.data(), buffer.size());
    if (count > 0) return count;
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
    return std::nullopt;
  }

  bool write(Bytes bytes) override {
    const ssize_t count = kind_ == Kind::terminal
                              ? ::write(descriptor(), bytes.data(), bytes.size())
                              : ::send(descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    return std::cmp_equal(count, bytes.size());
  }

 private:
  Descriptor descriptor_;
  Kind kind_;
};

}  // namespace reckon
