#include "drivers/link/byte_stream.hpp"

#include <poll.h>

#include <cstring>

#include "drivers/link/datagram_stream.hpp"
#include "drivers/link/descriptor_stream.hpp"
#include "drivers/link/serial_port.hpp"
#include "drivers/link/socket_address.hpp"

namespace reckon {
namespace {

constexpr int kConnectLimitMs = 500;

/// Leaves the cause of a failure in errno.
bool connect_in_time(int socket, const SocketAddress& address) {
  if (::connect(socket, address.get(), address.size()) == 0) return true;
  if (errno != EINPROGRESS) return false;
  pollfd watched{socket, POLLOUT, 0};
  int error = ETIMEDOUT;
  socklen_t size = sizeof(error);
  if (::poll(&watched, 1, kConnectLimitMs) > 0) ::getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size);
  errno = error;
  return error == 0;
}

}  // namespace

std::unique_ptr<ByteStream> open_stream(const LinkAddress& address, int baud, ShortText& problem) {
  if (address.kind == LinkAddress::Kind::path) return open_serial(address.place, baud, problem);
  if (address.kind == LinkAddress::Kind::udp) return open_datagrams(address, problem);
  const SocketAddress target(address);
  Descriptor socket = target.make_socket();
  if (!connect_in_time(socket.get(), target)) {
    problem = system_problem("cannot connect");
    return nullptr;
  }
  return std::make_unique<DescriptorStream>(std::move(socket), DescriptorStream::Kind::connection);
}

ShortText system_problem(std::string_view what) {
  const char* meaning = ::strerrordesc_np(errno);
  return (ShortText(what) += ": ") += meaning != nullptr ? meaning : "unknown error";
}

}  // namespace reckon
