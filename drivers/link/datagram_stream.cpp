#include "drivers/link/datagram_stream.hpp"

#include <cerrno>
#include <cstring>

#include "drivers/link/socket_address.hpp"

namespace reckon {
namespace {

/// The socket stays unconnected, or a receiver that is not up yet would fail the link.
class DatagramStream : public ByteStream {
 public:
  DatagramStream(Descriptor socket, const LinkAddress& address)
      : socket_(std::move(socket)), sends_(address.sends) {
    if (sends_ == LinkAddress::Sends::to_address)
      std::memcpy(&peer_, SocketAddress(address).get(), sizeof(peer_));
  }

  [[nodiscard]] int descriptor() const override { return socket_.get(); }

  std::optional<std::size_t> read(std::span<std::uint8_t> buffer) override {
    sockaddr_in sender{};
    socklen_t size = sizeof(sender);
    const ssize_t count = ::recvfrom(descriptor(), buffer.data(), buffer.size(), 0,
                                     reinterpret_cast<sockaddr*>(&sender), &size);
    if (count < 0) return errno == EAGAIN || errno == EINTR ? std::optional<std::size_t>(0) : std::nullopt;
    if (sends_ == LinkAddress::Sends::to_last_sender) peer_ = sender;
    return count;
  }

  bool write(Bytes bytes) override {
    if (peer_.sin_port == 0) return true;
    const auto* peer = reinterpret_cast<const sockaddr*>(&peer_);
    return ::sendto(descriptor(), bytes.data(), bytes.size(), 0, peer, sizeof(peer_)) >= 0 || errno == EAGAIN;
  }

 private:
  Descriptor socket_;
  LinkAddress::Sends sends_;
  sockaddr_in peer_{};
};

}  // namespace

std::unique_ptr<ByteStream> open_datagrams(const LinkAddress& address, ShortText& problem) {
  const SocketAddress place(address);
  Descriptor socket = place.make_socket();
  const bool listens = address.sends != LinkAddress::Sends::to_address;
  const int on = 1;
  if ((listens ? ::bind(socket.get(), place.get(), place.size())
               : ::setsockopt(socket.get(), SOL_SOCKET, SO_BROADCAST, &on, sizeof(on))) != 0) {
    problem = system_problem(listens ? "cannot listen" : "cannot open a socket");
    return nullptr;
  }
  return std::make_unique<DatagramStream>(std::move(socket), address);
}

}  // namespace reckon
