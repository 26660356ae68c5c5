#include "ipc/telemetry/client.hpp"

#include <map>
#include <mutex>
#include <utility>
#include <zmq_addon.hpp>

#include "common/host_clock.hpp"
#include "common/input_error.hpp"
#include "ipc/binding.hpp"
#include "ipc/telemetry/random_number.hpp"
#include "ipc/telemetry/reception.hpp"

namespace reckon::telemetry {
namespace {

constexpr TimeNs kLostAfterNs = 5 * kHeartbeatNs;
constexpr TimeNs kResendNs = 2 * kHeartbeatNs;
/// How soon a command from another thread is noticed.
constexpr std::chrono::milliseconds kLongestWait{50};
constexpr int kReportsAtOnce = 256;
constexpr std::size_t kMostOpenCommands = 16;
constexpr int kHandshakeFaults = ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                                 ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;

}  // namespace

class Client::Session {
 public:
  Session(std::string endpoint, std::optional<Keys> keys)
      : endpoint_(std::move(endpoint)), keys_(std::move(keys)) {
    if (!endpoint_.starts_with("tcp://") && !endpoint_.starts_with("ipc://"))
      throw InputError("expected tcp://ADDRESS:PORT or ipc://PATH, found " + in_quotes(endpoint_));
    if (keys_ && keys_->peers.size() != 1) throw InputError("a station's keys must name exactly one vehicle");
    connect();
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { stop_monitor(); }

  std::vector<Event> poll(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    std::vector<Event> events;
    while (true) {
      try {
        work(events);
        const auto left =
            std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
        if (!events.empty() || left.count() <= 0) return events;
        zmq::pollitem_t watched{socket_.handle(), 0, ZMQ_POLLIN, 0};
        zmq::poll(&watched, 1, std::min(left, kLongestWait));
      } catch (const zmq::error_t& error) {
        if (error.num() != EINTR) throw;
        return events;
      }
    }
  }

  std::uint64_t send(const Command& command) {
    const std::scoped_lock lock(mutex_);
    const std::uint64_t id = ++commands_given_;
    if (state() != LinkState::up) {
      refused_.push_back({id, Outcome::refused, "there is no link to the vehicle"});
    } else if (command.sensor.size() > kMaxNameBytes) {
      refused_.push_back({id, Outcome::refused, "the sensor's name is too long"});
    } else if (open_.size() == kMostOpenCommands) {
      refused_.push_back({id, Outcome::refused, "too many commands are still unanswered"});
    } else {
      open_[id] = {{station_, id, reception_.receipt().run, reception_.clock_ms(), command}, host_now_ns()};
    }
    return id;
  }

  LinkStatus status() {
    const std::scoped_lock lock(mutex_);
    status_.state = state();
    status_.silent_s = to_seconds(host_now_ns() - heard_ns_);
    return status_;
  }

 private:
  struct OpenCommand {
    Order order;
    TimeNs given_ns = 0;
    TimeNs sent_ns = kNever;
  };

  [[nodiscard]] LinkState state() const {
    if (reception_.receipt().run == 0) return LinkState::connecting;
    return host_now_ns() - heard_ns_ > kLostAfterNs ? LinkState::lost : LinkState::up;
  }

  /// Or else ZeroMQ's thread could wait for ever to send a notice that nobody takes.
  void stop_monitor() {
    if (socket_.handle() != nullptr) ::zmq_socket_monitor(socket_.handle(), nullptr, 0);
  }

  /// Anew, because after a long cut TCP itself would wait for many seconds more.
  void connect() {
    stop_monitor();
    socket_ = zmq::socket_t(context_, zmq::socket_type::dealer);
    monitor_ = zmq::socket_t(context_, zmq::socket_type::pair);
    socket_.set(zmq::sockopt::linger, 0);
    monitor_.set(zmq::sockopt::linger, 0);
    socket_.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kMaxReportBytes));
    socket_.set(zmq::sockopt::reconnect_ivl, 250);
    const std::string notices = "inproc://notices" + std::to_string(++connections_);
    ::zmq_socket_monitor(socket_.handle(), notices.c_str(), kHandshakeFaults);
    monitor_.connect(notices);
    try {
      if (keys_) {
        socket_.set(zmq::sockopt::curve_serverkey, keys_->peers.at(0));
        socket_.set(zmq::sockopt::curve_secretkey, keys_->secret_key);
        socket_.set(zmq::sockopt::curve_publickey, public_key_of(keys_->secret_key));
      }
      socket_.connect(endpoint_);
    } catch (const zmq::error_t& error) {
      fail_on_endpoint("connect to", endpoint_, error);
    }
    connected_ns_ = host_now_ns();
    sent_ns_ = kNever;
  }

  void work(std::vector<Event>& events) {
    const std::scoped_lock lock(mutex_);
    note_handshakes();
    zmq::message_t message;
    int count = 0;
    for (; count < kReportsAtOnce && socket_.recv(message, zmq::recv_flags::dontwait); ++count)
      take(bytes_of(message.to_string_view()), events);
    const TimeNs now_ns = host_now_ns();
    if (now_ns - std::max(heard_ns_, connected_ns_) > kLostAfterNs) connect();
    if ((count > 0 && status_.problem.empty()) || now_ns - sent_ns_ >= kHeartbeatNs) tell(std::nullopt);
    pursue_commands(now_ns, events);
  }

  void note_handshakes() {
    for (std::vector<zmq::message_t> notice;
         zmq::recv_multipart(monitor_, std::back_inserter(notice), zmq::recv_flags::dontwait);
         notice.clear()) {
      const auto event = load<std::uint16_t, std::endian::native>(bytes_of(notice[0].to_string_view()), 0);
      if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) {
        status_.problem = "the vehicle does not know this station's key";
      } else {
        status_.problem = keys_ ? "the handshake fails; are these the vehicle's keys, and does it use them?"
                                : "the handshake fails; does the vehicle need keys?";
      }
    }
  }

  void take(Bytes message, std::vector<Event>& events) {
    status_.bytes += message.size();
    try {
      std::optional<Event> event = reception_.take(message);
      heard_ns_ = host_now_ns();
      status_.problem.clear();
      if (!event) return;
      // A resent command may be answered twice.
      if (const auto* answer = std::get_if<Acknowledgement>(&*event); answer && open_.erase(answer->id) == 0)
        return;
      events.push_back(std::move(*event));
    } catch (const Malformed& error) {
      ++status_.bad_messages;
      status_.problem = std::string("a message cannot be read: ") + error.what();
    }
  }

  void pursue_commands(TimeNs now_ns, std::vector<Event>& events) {
    for (Acknowledgement& answer : std::exchange(refused_, {})) events.emplace_back(std::move(answer));
    // One at a time, so that they take effect in their order also if one is lost.
    while (!open_.empty()) {
      auto& [id, command] = *open_.begin();
      if (now_ns - command.given_ns < kCommandLifeNs) {
        if (now_ns - command.sent_ns < kResendNs) return;
        command.sent_ns = now_ns;
        tell(command.order);
        return;
      }
      events.emplace_back(
          command.sent_ns == kNever
              ? Acknowledgement{id, Outcome::refused, "the command before it was not answered"}
              : Acknowledgement{id, Outcome::unanswered, "the vehicle has not answered"});
      open_.erase(open_.begin());
    }
  }

  void tell(const std::optional<Order>& order) {
    Request request = reception_.receipt();
    request.order = order;
    const Buffer message = pack(request);
    socket_.send(zmq::buffer(message), zmq::send_flags::dontwait);
    sent_ns_ = host_now_ns();
  }

  std::string endpoint_;
  std::optional<Keys> keys_;
  std::uint64_t station_ = random_number();
  zmq::context_t context_;
  zmq::socket_t monitor_;
  zmq::socket_t socket_;
  std::uint64_t connections_ = 0;
  TimeNs connected_ns_ = 0;
  TimeNs sent_ns_ = kNever;

  /// For all below.
  std::mutex mutex_;
  Reception reception_;
  LinkStatus status_;
  TimeNs heard_ns_ = host_now_ns();
  std::uint64_t commands_given_ = 0;
  std::map<std::uint64_t, OpenCommand> open_;
  std::vector<Acknowledgement> refused_;
};

Client::Client(const std::string& endpoint, const std::optional<Keys>& keys)
    : session_(std::make_unique<Session>(endpoint, keys)) {}

Client::~Client() = default;

std::vector<Event> Client::poll(std::chrono::milliseconds timeout) {
  return session_->poll(timeout);
}

std::uint64_t Client::send(const Command& command) {
  return session_->send(command);
}

LinkStatus Client::status() const {
  return session_->status();
}

}  // namespace reckon::telemetry
