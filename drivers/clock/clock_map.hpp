#pragma once

#include <array>

#include "common/time.hpp"

namespace reckon {

/// Maps a device's clock to the host's, in offset and drift. It allocates nothing.
///
/// Delay only ever makes an arrival late, so the true map is the line that lies just under all the pairs of
/// device time and arrival. It keeps the promptest pair of each second for the last minute or so. The least
/// delay of the link stays in the result: no one-way method can see it.
class ClockMap {
 public:
  /// `wrap_ns` is where the device's clock starts again from zero; 0 if it never does.
  explicit ClockMap(TimeNs wrap_ns = 0) : wrap_ns_(wrap_ns) {}

  /// The host's time of a device stamp, given when its message began to arrive. Results rise from call to
  /// call, and are never after the arrival. A device clock that restarts or steps starts the map anew.
  TimeNs map(TimeNs device_ns, TimeNs arrival_ns);
  /// For when the device may have been off.
  void forget() { bin_count_ = 0; }

  [[nodiscard]] double drift_ppm() const { return -1e6 * slope_; }
  [[nodiscard]] std::uint64_t restarts() const { return restarts_; }

 private:
  /// Device time since the map's start, and how much more the host's clock had advanced by the arrival.
  struct Pair {
    double device_s = 0;
    double lag_s = 0;
  };
  static constexpr std::size_t kBins = 96;

  void start(TimeNs arrival_ns);
  /// Whether the pair shows that the device's clock has stepped.
  bool has_stepped(const Pair& pair, TimeNs arrival_ns);
  void keep(const Pair& pair);
  void fit();

  TimeNs wrap_ns_;
  TimeNs last_device_ns_ = 0;
  TimeNs last_arrival_ns_ = 0;
  TimeNs device_elapsed_ns_ = 0;
  TimeNs first_arrival_ns_ = 0;
  TimeNs last_result_ns_ = kNever;
  TimeNs late_since_ns_ = kNever;
  double first_lateness_s_ = 0;
  std::array<Pair, kBins> bins_{};
  std::size_t bin_count_ = 0;
  double slope_ = 0;
  double intercept_s_ = 0;
  std::uint64_t restarts_ = 0;
};

}  // namespace reckon
