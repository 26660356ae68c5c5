#include "telemetry/modem.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>

#include "drivers/link/descriptor_stream.hpp"
#include "drivers/link/socket_address.hpp"
#include "support/process.hpp"

namespace reckon::test {

Modem::Modem(Kind kind) {
  Descriptor descriptor;
  if (kind == Kind::serial) {
    descriptor = Descriptor(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    REQUIRE(::unlockpt(descriptor.get()) == 0);
    link_ = ::ptsname(descriptor.get());
  } else {
    const SocketAddress any_port({LinkAddress::Kind::udp, "127.0.0.1"});
    descriptor = any_port.make_socket();
    sockaddr_in bound{};
    socklen_t size = sizeof(bound);
    REQUIRE(::bind(descriptor.get(), any_port.get(), any_port.size()) == 0);
    REQUIRE(::getsockname(descriptor.get(), reinterpret_cast<sockaddr*>(&bound), &size) == 0);
    link_ = "udpout://127.0.0.1:" + std::to_string(ntohs(bound.sin_port));
  }
  stream_ = std::make_unique<DescriptorStream>(std::move(descriptor), DescriptorStream::Kind::terminal);
}

telemetry::AcousticStatus Modem::valid_status() {
  telemetry::AcousticDecoder decoder;
  telemetry::AcousticStatus found;
  REQUIRE(eventually([&] {
    std::array<std::uint8_t, 256> bytes{};
    const std::size_t count = stream_->read(bytes).value_or(0);
    for (const auto& status : decoder.feed(Bytes(bytes).first(count))) found = status;
    return found.has_pose && found.validity == 0;
  }));
  CHECK(decoder.skipped_bytes() == 0);
  return found;
}

}  // namespace reckon::test
