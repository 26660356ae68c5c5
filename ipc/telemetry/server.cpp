#include "ipc/telemetry/server.hpp"

#include <arpa/inet.h>

#include <utility>
#include <zmq_addon.hpp>

#include "common/host_clock.hpp"
#include "ipc/binding.hpp"
#include "ipc/telemetry/feed.hpp"
#include "ipc/telemetry/random_number.hpp"

namespace reckon::telemetry {
namespace {

constexpr std::size_t kMostStations = 8;
/// A station that is silent for the first gives way to a new one, and for the second is forgotten.
constexpr TimeNs kQuietStationNs = 3 * kHeartbeatNs;
constexpr TimeNs kGoneStationNs = 15 * kHeartbeatNs;
constexpr TimeNs kComplaintPeriodNs = 60'000'000'000;
/// How much unused budget is kept.
constexpr double kBurstS = 0.25;
/// Taken in one go, so that no sender keeps the others from being served.
constexpr int kRequestsAtOnce = 64;

using Frames = std::vector<zmq::message_t>;

bool receive_frames(zmq::socket_t& socket, Frames& frames) {
  frames.clear();
  return zmq::recv_multipart(socket, std::back_inserter(frames), zmq::recv_flags::dontwait).has_value();
}

}  // namespace

bool is_local_endpoint(const std::string& endpoint) {
  constexpr std::string_view kTcp = "tcp://";
  if (!endpoint.starts_with(kTcp)) return endpoint.starts_with("ipc://");
  const std::string host = endpoint.substr(kTcp.size(), endpoint.rfind(':') - kTcp.size());
  in_addr parsed{};
  return host.starts_with("127.") && ::inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

class Server::Stations {
 public:
  Stations(ServerSettings settings, const Bulletin& bulletin, WarningHandler warn)
      : settings_(std::move(settings)),
        bulletin_(bulletin),
        warn_(std::move(warn)),
        hello_{settings_.vehicle, random_number(), settings_.accepts_commands},
        ledger_(hello_) {
    doorman_.set(zmq::sockopt::linger, 0);
    router_.set(zmq::sockopt::linger, 0);
    router_.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kMaxRequestBytes));
    // A station that vanished in a cut never closes its connection.
    router_.set(zmq::sockopt::tcp_keepalive, 1);
    router_.set(zmq::sockopt::tcp_keepalive_idle, 30);
    router_.set(zmq::sockopt::tcp_keepalive_intvl, 5);
    if (settings_.keys) {
      doorman_.bind("inproc://zeromq.zap.01");
      router_.set(zmq::sockopt::zap_domain, "reckon");
      router_.set(zmq::sockopt::curve_server, true);
      router_.set(zmq::sockopt::curve_secretkey, settings_.keys->secret_key);
    }
    for (const std::string& endpoint : settings_.endpoints)
      bind_endpoint(router_, endpoint, "serve telemetry on");
  }

  std::vector<Given> serve(std::chrono::milliseconds timeout) {
    std::vector<Given> given;
    try {
      send_due();
      std::array<zmq::pollitem_t, 2> watched = {
          {{router_.handle(), 0, ZMQ_POLLIN, 0}, {doorman_.handle(), 0, ZMQ_POLLIN, 0}}};
      zmq::poll(watched.data(), watched.size(), timeout);
      Frames frames;
      for (int k = 0; k < kRequestsAtOnce && receive_frames(doorman_, frames); ++k) judge_key(frames);
      for (int k = 0; k < kRequestsAtOnce && receive_frames(router_, frames); ++k) {
        if (frames.size() == 2) take_request(frames[0].to_string(), frames[1].to_string_view(), given);
      }
    } catch (const zmq::error_t& error) {
      if (error.num() != EINTR) throw;
    }
    return given;
  }

  void answer(const Ledger::Key& key, const std::string& refusal) {
    const Acknowledgement answer = ledger_.settle(key, refusal);
    const auto feed = feeds_.find(askers_.extract(key).mapped());
    if (feed != feeds_.end()) feed->second.answer(answer);
  }

  [[nodiscard]] bool has_stations() const { return !feeds_.empty(); }

  [[nodiscard]] bool is_up_to_date() const {
    return std::ranges::all_of(feeds_, [this](const auto& station) {
      return station.second.is_up_to_date() || age_ns() - station.second.heard_ns() > kQuietStationNs;
    });
  }

 private:
  [[nodiscard]] TimeNs age_ns() const { return host_now_ns() - begun_ns_; }

  /// A request of ZeroMQ's authentication protocol: version, number, domain, address, identity, mechanism,
  /// key.
  void judge_key(const Frames& request) {
    std::array<char, 41> key{};
    if (request.size() == 7 && request[5].to_string_view() == "CURVE" && request[6].size() == 32)
      ::zmq_z85_encode(key.data(), request[6].data<std::uint8_t>(), request[6].size());
    const bool is_known = settings_.keys && std::ranges::count(settings_.keys->peers, key.data()) > 0;
    const std::array<std::string_view, 6> reply = {
        "1.0", request.at(1).to_string_view(), is_known ? "200" : "400", "", "", ""};
    for (const std::string_view& frame : reply)
      doorman_.send(zmq::buffer(frame),
                    &frame == &reply.back() ? zmq::send_flags::none : zmq::send_flags::sndmore);
    if (!is_known) complain("its key is not among the vehicle's");
  }

  void take_request(const std::string& route, std::string_view message, std::vector<Given>& given) {
    Request request;
    try {
      request = unpack_request(bytes_of(message));
    } catch (const OtherVersion& error) {
      // The reply's first byte tells the station why.
      send(route, pack(Report()));
      complain(error.what());
      return;
    } catch (const Malformed&) {
      complain("its request cannot be read");
      return;
    }
    Feed* feed = feed_for(route, request);
    if (feed == nullptr) return;
    feed->hear(request, age_ns());
    if (!request.order) return;
    const Ledger::Ruling ruling = ledger_.enter(*request.order, age_ns());
    if (ruling.answer) feed->answer(*ruling.answer);
    if (!ruling.is_new) return;
    given.push_back({{request.order->station, request.order->id}, request.order->command});
    askers_[given.back().key] = route;
  }

  /// Null if there is no room for another station.
  Feed* feed_for(const std::string& route, const Request& request) {
    if (const auto known = feeds_.find(route); known != feeds_.end()) return &known->second;
    if (feeds_.size() == kMostStations) forget_silent(kQuietStationNs);
    if (feeds_.size() == kMostStations) {
      complain("8 are connected already");
      return nullptr;
    }
    const Greeting greeting{hello_, ++sessions_};
    return &feeds_.try_emplace(route, bulletin_, greeting, request, settings_.pose_rate_hz, age_ns())
                .first->second;
  }

  void forget_silent(TimeNs silence_ns) {
    std::erase_if(feeds_,
                  [&](const auto& station) { return age_ns() - station.second.heard_ns() > silence_ns; });
  }

  void send_due() {
    forget_silent(kGoneStationNs);
    const TimeNs now_ns = age_ns();
    const double bytes_s = settings_.budget_bit_s / 8;
    budget_bytes_ = std::min(budget_bytes_ + bytes_s * to_seconds(now_ns - std::exchange(paid_ns_, now_ns)),
                             bytes_s * kBurstS);
    // The stations take turns, from the one after that which last drew on the budget.
    auto station = feeds_.upper_bound(last_served_);
    for (std::size_t idle = 0; idle < feeds_.size(); ++station) {
      if (station == feeds_.end()) station = feeds_.begin();
      const auto message = station->second.next(now_ns, budget_bytes_ > 0);
      idle = message ? 0 : idle + 1;
      if (!message) continue;
      if (budget_bytes_ > 0) last_served_ = station->first;
      budget_bytes_ -= cost_bytes(message->size());
      send(station->first, *message);
    }
  }

  /// A router drops what a station cannot take, and does not wait.
  void send(const std::string& route, const Buffer& message) {
    router_.send(zmq::buffer(route), zmq::send_flags::sndmore);
    router_.send(zmq::buffer(message), zmq::send_flags::none);
  }

  void complain(const std::string& cause) {
    if (age_ns() < complaint_due_ns_) return;
    complaint_due_ns_ = age_ns() + kComplaintPeriodNs;
    warn_("a station is turned away: " + cause);
  }

  ServerSettings settings_;
  const Bulletin& bulletin_;
  WarningHandler warn_;
  Hello hello_;
  Ledger ledger_;
  TimeNs begun_ns_ = host_now_ns();

  zmq::context_t context_;
  zmq::socket_t doorman_{context_, zmq::socket_type::rep};
  zmq::socket_t router_{context_, zmq::socket_type::router};

  /// By ZeroMQ's name for the connection, which is new each time.
  std::map<std::string, Feed> feeds_;
  /// Where each unanswered command came from.
  std::map<Ledger::Key, std::string> askers_;
  std::uint64_t sessions_ = 0;
  std::string last_served_;
  double budget_bytes_ = 0;
  TimeNs paid_ns_ = 0;
  TimeNs complaint_due_ns_ = 0;
};

Server::Server(ServerSettings settings, const Bulletin& bulletin, WarningHandler warn)
    : stations_(std::make_unique<Stations>(std::move(settings), bulletin, std::move(warn))) {}

Server::~Server() = default;

std::vector<Server::Given> Server::serve(std::chrono::milliseconds timeout) {
  return stations_->serve(timeout);
}

void Server::answer(const Ledger::Key& key, const std::string& refusal) {
  stations_->answer(key, refusal);
}

bool Server::has_stations() const {
  return stations_->has_stations();
}

bool Server::is_up_to_date() const {
  return stations_->is_up_to_date();
}

}  // namespace reckon::telemetry
