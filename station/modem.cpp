#include "station/modem.hpp"

#include <fmt/format.h>
#include <poll.h>

#include "drivers/link/back_off.hpp"
#include "drivers/link/byte_stream.hpp"

namespace reckon::station {

Modem::Modem(LinkAddress address, int baud, Listener listener)
    : address_(std::move(address)),
      baud_(baud),
      listener_(std::move(listener)),
      thread_([this](const std::stop_token& stop) { listen(stop); }) {}

std::string Modem::problem() const {
  const std::scoped_lock lock(mutex_);
  return problem_;
}

void Modem::set_problem(std::string_view cause) {
  const std::scoped_lock lock(mutex_);
  problem_ = cause.empty() ? "" : fmt::format("Acoustic modem {}: {}", address_.text(), cause);
}

void Modem::listen(const std::stop_token& stop) {
  constexpr int kWaitMs = 200;
  const StoppableSleep sleep(stop);
  telemetry::AcousticDecoder decoder;
  std::array<std::uint8_t, 2048> buffer{};
  for (BackOff back_off; !stop.stop_requested(); sleep(back_off.next_s())) {
    ShortText cause;
    const auto stream = open_stream(address_, baud_, cause);
    set_problem(stream ? "" : cause.view());
    while (stream && !stop.stop_requested()) {
      pollfd watched{stream->descriptor(), POLLIN, 0};
      if (::poll(&watched, 1, kWaitMs) <= 0) continue;
      const auto count = stream->read(buffer);
      if (!count || (*count == 0 && (watched.revents & (POLLHUP | POLLERR)) != 0)) {
        set_problem("the link has gone");
        break;
      }
      for (const telemetry::AcousticStatus& status : decoder.feed({buffer.data(), *count})) listener_(status);
    }
  }
}

}  // namespace reckon::station
