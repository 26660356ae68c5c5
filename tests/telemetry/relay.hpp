#pragma once

#include <atomic>
#include <thread>

#include "support/files.hpp"

namespace reckon::test {

/// A tether between two local sockets. Its rate is for both directions together.
class Relay {
 public:
  Relay(fs::path station_side, fs::path vehicle_side, double bit_s);

  [[nodiscard]] std::string endpoint() const { return "ipc://" + station_side_.string(); }
  /// As with a cut cable, neither end is told. What was under way arrives late, after the mending.
  void cut() { is_cut_ = true; }
  void mend() { is_cut_ = false; }
  /// Closes each connection, and loses what was under way.
  void hang_up();

 private:
  void run(const std::stop_token& stop, int listener);

  fs::path station_side_;
  fs::path vehicle_side_;
  double bytes_s_;
  std::atomic<bool> is_cut_ = false;
  std::atomic<bool> hangs_up_ = false;
  std::jthread thread_;
};

}  // namespace reckon::test
