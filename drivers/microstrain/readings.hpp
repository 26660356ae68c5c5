#pragma once

#include <optional>

#include "common/measurement.hpp"
#include "drivers/microstrain/packet.hpp"
#include "drivers/microstrain/vocabulary.hpp"

namespace reckon::microstrain {

struct DeviceTime {
  Clock clock = Clock::none;
  TimeNs ns = 0;
};

struct Reading {
  /// kImu or kFilter.
  std::size_t stream = kImu;
  DeviceTime time;
  /// Nothing if the device calls it invalid, or if its numbers are impossible.
  std::optional<Sample> sample;
};

/// Turns data packets into samples, and joins a sample that is split over several.
class ReadingJoiner {
 public:
  /// With `timed`, an IMU sample is not whole until its time has come.
  explicit ReadingJoiner(bool timed = true) : timed_(timed) {}

  std::optional<Reading> add(const Packet& packet);
  /// For when a packet may have been lost: halves of different samples must not be joined.
  void abandon();
  /// How many IMU samples stayed incomplete since the last call.
  std::size_t take_incomplete_count();

 private:
  struct Parts {
    std::optional<Triple> force_g;
    std::optional<Triple> rate_rad_s;
    DeviceTime time;
  };

  std::optional<Reading> add_imu(const Parts& parts);

  bool timed_;
  Parts held_;
  std::size_t incomplete_ = 0;
};

}  // namespace reckon::microstrain
