#include "drivers/zeromq/pull_device.hpp"

#include <zmq.hpp>

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/zeromq/endpoint.hpp"
#include "drivers/zeromq/receiver.hpp"
#include "ipc/socket_path.hpp"

namespace reckon::zeromq {
namespace {

constexpr int kReceiveWaitMs = 50;
/// With the next, this bounds what one sender can make ZeroMQ hold.
constexpr int kQueuedMessages = 1000;
/// ZeroMQ drops the connection over a message that is too long for it, and tells nobody. One that is too long
/// by no more than this can be explained.
constexpr std::size_t kExplainedExcessBytes = 3 * kMaxInputBytes;

class PullDevice : public Device {
 public:
  explicit PullDevice(const DeviceSetup& setup)
      : address_(read_endpoint(setup.keys.require("endpoint"))),
        endpoint_(endpoint_text(address_)),
        receiver_(setup),
        buffer_(receiver_.max_message_bytes() + kExplainedExcessBytes) {
    socket_.set(zmq::sockopt::linger, 0);
    socket_.set(zmq::sockopt::rcvtimeo, kReceiveWaitMs);
    socket_.set(zmq::sockopt::rcvhwm, kQueuedMessages);
    socket_.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(buffer_.size()));
    // A sender that loses its power closes nothing.
    socket_.set(zmq::sockopt::tcp_keepalive, 1);
    socket_.set(zmq::sockopt::tcp_keepalive_idle, 10);
  }

  void run(const std::stop_token& stop, DeviceSink& sink) override {
    const StoppableSleep sleep(stop);
    BackOff back_off;
    for (ShortText problem; !stop.stop_requested() && !(problem = bind()).empty(); sleep(back_off.next_s()))
      sink.report({.problem = problem});

    receiver_.begin(host_now_ns());
    while (!stop.stop_requested()) {
      const int size = zmq_recv(socket_.handle(), buffer_.data(), buffer_.size(), 0);
      const TimeNs now_ns = host_now_ns();
      if (size >= 0) {
        const Bytes message = Bytes(buffer_).first(std::min<std::size_t>(size, buffer_.size()));
        receiver_.receive(message, now_ns, sink);
        sink.trace(Direction::from_device, now_ns, message);
      }
      sink.report(receiver_.status(now_ns));
    }
  }

 private:
  /// Returns why it could not.
  ShortText bind() {
    // ZeroMQ would delete whatever is at the path, be it a user's file or a socket in use.
    if (address_.kind == LinkAddress::Kind::local) {
      const PathUse use = use_of_socket_path(address_.place);
      if (use == PathUse::file) return "cannot listen: a file that is no socket has that path";
      if (use == PathUse::socket) return "cannot listen: another program does";
    }
    return zmq_bind(socket_.handle(), endpoint_.c_str()) == 0 ? ShortText() : system_problem("cannot listen");
  }

  LinkAddress address_;
  std::string endpoint_;
  Receiver receiver_;
  zmq::context_t context_;
  zmq::socket_t socket_{context_, zmq::socket_type::pull};
  std::vector<std::uint8_t> buffer_;
};

}  // namespace

std::unique_ptr<Device> make_pull_device(const DeviceSetup& setup) {
  return std::make_unique<PullDevice>(setup);
}

}  // namespace reckon::zeromq
