#include "telemetry/relay.hpp"

#include <array>
#include <list>

#include "common/host_clock.hpp"
#include "drivers/link/socket_address.hpp"

namespace reckon::test {
namespace {

/// Moves a little, so that the directions take turns. False if either end has closed.
bool pass_on(const Descriptor& from, const Descriptor& to, double& allowance_bytes) {
  std::array<char, 4096> bytes{};
  const auto most = static_cast<std::size_t>(std::clamp(allowance_bytes / 2, 0.0, 4096.0));
  if (most == 0) return true;
  const ssize_t count = ::recv(from.get(), bytes.data(), most, MSG_DONTWAIT);
  if (count < 0) return errno == EAGAIN;
  allowance_bytes -= static_cast<double>(count);
  return count > 0 && ::send(to.get(), bytes.data(), count, MSG_NOSIGNAL) == count;
}

}  // namespace

Relay::Relay(fs::path station_side, fs::path vehicle_side, double bit_s)
    : station_side_(std::move(station_side)), vehicle_side_(std::move(vehicle_side)), bytes_s_(bit_s / 8) {
  const SocketAddress address({LinkAddress::Kind::local, station_side_});
  Descriptor listener = address.make_socket();
  if (::bind(listener.get(), address.get(), address.size()) != 0 || ::listen(listener.get(), 64) != 0)
    throw std::system_error(errno, std::generic_category(), "the relay cannot listen");
  thread_ = std::jthread(
      [this, listener = std::move(listener)](const std::stop_token& stop) { run(stop, listener.get()); });
}

void Relay::hang_up() {
  hangs_up_ = true;
  hangs_up_.wait(true);
}

void Relay::run(const std::stop_token& stop, int listener) {
  constexpr double kLongestBurstS = 0.1;
  const SocketAddress vehicle({LinkAddress::Kind::local, vehicle_side_});
  std::list<std::array<Descriptor, 2>> connections;
  double allowance_bytes = 0;
  for (TimeNs last_ns = host_now_ns(); !stop.stop_requested();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    const TimeNs now_ns = host_now_ns();
    allowance_bytes =
        std::min(allowance_bytes + bytes_s_ * to_seconds(now_ns - std::exchange(last_ns, now_ns)),
                 bytes_s_ * kLongestBurstS);
    if (hangs_up_) {
      connections.clear();
      hangs_up_ = false;
      hangs_up_.notify_all();
    }
    if (is_cut_) continue;
    if (Descriptor caller(::accept4(listener, nullptr, nullptr, SOCK_CLOEXEC)); caller.is_open()) {
      Descriptor onward = vehicle.make_socket();
      if (::connect(onward.get(), vehicle.get(), vehicle.size()) == 0)
        connections.push_back({std::move(caller), std::move(onward)});
    }
    connections.remove_if([&](const auto& ends) {
      return !pass_on(ends[0], ends[1], allowance_bytes) || !pass_on(ends[1], ends[0], allowance_bytes);
    });
  }
}

}  // namespace reckon::test
