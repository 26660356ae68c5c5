#pragma once

#include <functional>
#include <mutex>
#include <thread>

#include "drivers/link/address.hpp"
#include "ipc/telemetry/acoustic_status.hpp"

namespace reckon::station {

/// Reads acoustic statuses from a link on a thread of its own, and opens the link again whenever it fails.
class Modem {
 public:
  using Listener = std::function<void(const telemetry::AcousticStatus&)>;

  Modem(LinkAddress address, int baud, Listener listener);

  /// Empty while the link is open.
  [[nodiscard]] std::string problem() const;

 private:
  void listen(const std::stop_token& stop);
  void set_problem(std::string_view cause);

  const LinkAddress address_;
  const int baud_;
  const Listener listener_;
  mutable std::mutex mutex_;
  std::string problem_;
  std::jthread thread_;
};

}  // namespace reckon::station
