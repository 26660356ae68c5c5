#pragma once

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/un.h>

#include "drivers/link/address.hpp"
#include "drivers/link/descriptor.hpp"

namespace reckon {

/// A link's address as the socket calls take it.
class SocketAddress {
 public:
  explicit SocketAddress(const LinkAddress& address) : kind_(address.kind) {
    address.place.copy(local_.sun_path, sizeof(local_.sun_path) - 1);
    network_.sin_port = htons(address.port);
    ::inet_pton(AF_INET, address.place.c_str(), &network_.sin_addr);
  }

  /// A socket of the right kind that does not block, and sends small writes at once.
  [[nodiscard]] Descriptor make_socket() const {
    const int type = kind_ == LinkAddress::Kind::udp ? SOCK_DGRAM : SOCK_STREAM;
    Descriptor made(::socket(get()->sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (const int on = 1; kind_ == LinkAddress::Kind::tcp) {
      ::setsockopt(made.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
      ::setsockopt(made.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    }
    return made;
  }
  [[nodiscard]] const sockaddr* get() const {
    return is_local() ? reinterpret_cast<const sockaddr*>(&local_)
                      : reinterpret_cast<const sockaddr*>(&network_);
  }
  [[nodiscard]] socklen_t size() const { return is_local() ? sizeof(local_) : sizeof(network_); }

 private:
  [[nodiscard]] bool is_local() const { return kind_ == LinkAddress::Kind::local; }

  LinkAddress::Kind kind_;
  sockaddr_un local_{AF_UNIX};
  sockaddr_in network_{AF_INET};
};

}  // namespace reckon
