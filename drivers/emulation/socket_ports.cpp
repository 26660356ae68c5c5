#include "common/input_error.hpp"
#include "drivers/emulation/device_port.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/link/socket_address.hpp"
#include "ipc/socket_path.hpp"

namespace reckon {
namespace {

/// Room for a few camera frames on their way to a slow host.
constexpr std::size_t kMaxUnsentBytes = 32 << 20;

class DatagramPort : public DevicePort {
 public:
  /// It does the opposite of the host, whose link this is.
  explicit DatagramPort(LinkAddress address) {
    using Sends = LinkAddress::Sends;
    address.sends = address.sends == Sends::to_address ? Sends::to_last_sender : Sends::to_address;
    ShortText problem;
    stream_ = open_stream(address, 0, problem);
    if (!stream_) throw InputError(address.text(), 0, problem.view());
  }
  void watch(std::vector<pollfd>& watched) const override {
    watched.push_back({stream_->descriptor(), POLLIN, 0});
  }
  Input exchange(std::span<std::uint8_t> buffer) override {
    return {false, stream_->read(buffer).value_or(0)};
  }
  void send(Bytes bytes) override { stream_->write(bytes); }

 private:
  std::unique_ptr<ByteStream> stream_;
};

class ListeningPort : public DevicePort {
 public:
  explicit ListeningPort(LinkAddress address) : address_(std::move(address)) {}
  ListeningPort(const ListeningPort&) = delete;
  ListeningPort& operator=(const ListeningPort&) = delete;
  ~ListeningPort() override { close(); }

  void plug() override {
    const SocketAddress here(address_);
    if (is_local()) {
      const PathUse use = use_of_socket_path(address_.place);
      if (use != PathUse::free) {
        throw InputError(address_.text(), 0,
                         use == PathUse::file ? "cannot listen here: a file that is no socket is in the way"
                                              : "cannot listen here: another program does");
      }
      ::unlink(address_.place.c_str());
    }
    Descriptor socket = here.make_socket();
    if (::bind(socket.get(), here.get(), here.size()) != 0 || ::listen(socket.get(), 4) != 0) {
      throw InputError(address_.text(), 0, system_problem("cannot listen here").view());
    }
    listener_ = std::move(socket);
  }
  void unplug() override { close(); }
  void watch(std::vector<pollfd>& watched) const override {
    watched.push_back({listener_.get(), POLLIN, 0});
    watched.push_back({host_.get(), static_cast<short>(unsent_.empty() ? POLLIN : POLLIN | POLLOUT), 0});
  }

  Input exchange(std::span<std::uint8_t> buffer) override {
    if (Descriptor accepted(::accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
        accepted.is_open()) {
      hang_up();
      host_ = std::move(accepted);
      return {true, 0};
    }
    if (!host_.is_open()) return {};
    flush();
    const ssize_t count = ::read(host_.get(), buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EAGAIN)) hang_up();
    return {false, static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
  }

  void send(Bytes bytes) override {
    if (!host_.is_open() || unsent_.size() + bytes.size() > kMaxUnsentBytes) return;
    unsent_.insert(unsent_.end(), bytes.begin(), bytes.end());
    flush();
  }

 private:
  [[nodiscard]] bool is_local() const { return address_.kind == LinkAddress::Kind::local; }
  void flush() {
    if (unsent_.empty()) return;
    sent_ += std::max<ssize_t>(::send(host_.get(), &unsent_[sent_], unsent_.size() - sent_, MSG_NOSIGNAL), 0);
    if (2 * sent_ >= unsent_.size())
      unsent_.erase(unsent_.begin(), unsent_.begin() + std::exchange(sent_, 0));
  }
  void hang_up() {
    host_ = Descriptor();
    unsent_.clear();
    sent_ = 0;
  }
  void close() {
    if (listener_.is_open() && is_local()) ::unlink(address_.place.c_str());
    listener_ = Descriptor();
    hang_up();
  }

  LinkAddress address_;
  Descriptor listener_;
  Descriptor host_;
  std::vector<std::uint8_t> unsent_;
  std::size_t sent_ = 0;
};

}  // namespace

std::unique_ptr<DevicePort> make_socket_port(const LinkAddress& address) {
  if (address.kind != LinkAddress::Kind::local && !address.is_loopback()) {
    throw InputError(address.text(), 0,
                     "devices are emulated on the loopback address only; give --rewire, or --set the link");
  }
  if (address.kind == LinkAddress::Kind::udp) return std::make_unique<DatagramPort>(address);
  return std::make_unique<ListeningPort>(address);
}

std::uint16_t free_loopback_port(LinkAddress::Kind kind) {
  const SocketAddress any({kind, "127.0.0.1", 0});
  const Descriptor socket = any.make_socket();
  sockaddr_in found{};
  socklen_t size = sizeof(found);
  if (::bind(socket.get(), any.get(), any.size()) != 0 ||
      ::getsockname(socket.get(), reinterpret_cast<sockaddr*>(&found), &size) != 0) {
    throw std::system_error(errno, std::generic_category(), "no free port");
  }
  return ntohs(found.sin_port);
}

}  // namespace reckon
