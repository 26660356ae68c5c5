#include "ipc/sockets.hpp"

#include <zmq.hpp>
#include <zmq_addon.hpp>

#include "ipc/binding.hpp"

namespace reckon {

struct ZmqSocket {
  explicit ZmqSocket(zmq::socket_type type) : socket(context, type) {}

  zmq::context_t context;
  zmq::socket_t socket;
};

namespace {

/// How long the last messages get to leave when the service stops.
constexpr int kLingerMs = 1000;
constexpr std::int64_t kMaxMessageBytes = 16 << 20;
constexpr std::int64_t kMaxSubscriptionBytes = 1024;

}  // namespace

Publisher::Publisher(const std::vector<std::string>& endpoints, std::size_t queue_length)
    : zmq_(std::make_unique<ZmqSocket>(zmq::socket_type::xpub)) {
  zmq_->socket.set(zmq::sockopt::linger, kLingerMs);
  zmq_->socket.set(zmq::sockopt::sndhwm, static_cast<int>(queue_length));
  zmq_->socket.set(zmq::sockopt::maxmsgsize, kMaxSubscriptionBytes);
  zmq_->socket.set(zmq::sockopt::xpub_verbose, 1);
  for (const std::string& endpoint : endpoints) bind_endpoint(zmq_->socket, endpoint, "publish on");
}

Publisher::~Publisher() = default;

void Publisher::send(std::string_view topic, std::span<const std::uint8_t> message) {
  zmq_->socket.send(zmq::buffer(topic), zmq::send_flags::sndmore);
  zmq_->socket.send(zmq::buffer(message.data(), message.size()));
}

int Publisher::count_subscriptions() {
  zmq::message_t notice;
  while (zmq_->socket.recv(notice, zmq::recv_flags::dontwait)) {
    if (notice.to_string_view().starts_with('\1')) ++subscriptions_;
  }
  return subscriptions_;
}

Subscriber::Subscriber(const std::string& endpoint, std::string topic)
    : zmq_(std::make_unique<ZmqSocket>(zmq::socket_type::sub)), topic_(std::move(topic)) {
  zmq_->socket.set(zmq::sockopt::linger, 0);
  zmq_->socket.set(zmq::sockopt::maxmsgsize, kMaxMessageBytes);
  zmq_->socket.set(zmq::sockopt::subscribe, topic_);
  try {
    zmq_->socket.connect(endpoint);
  } catch (const zmq::error_t& error) {
    fail_on_endpoint("subscribe to", endpoint, error);
  }
}

Subscriber::~Subscriber() = default;

std::optional<std::vector<std::uint8_t>> Subscriber::receive(std::chrono::milliseconds timeout) {
  zmq_->socket.set(zmq::sockopt::rcvtimeo, static_cast<int>(timeout.count()));
  try {
    for (std::vector<zmq::message_t> frames; zmq::recv_multipart(zmq_->socket, std::back_inserter(frames));
         frames.clear()) {
      // ZeroMQ matches topics by prefix.
      if (frames.size() != 2 || frames[0].to_string_view() != topic_) continue;
      const auto* bytes = frames[1].data<std::uint8_t>();
      return std::vector(bytes, bytes + frames[1].size());
    }
  } catch (const zmq::error_t& error) {
    if (error.num() != EINTR) throw;
  }
  return std::nullopt;
}

}  // namespace reckon
