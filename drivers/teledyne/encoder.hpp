#pragma once

#include <vector>

#include "drivers/teledyne/solution.hpp"

namespace reckon::teledyne {

/// What a unit has been told to send.
struct OutputSetup {
  Format format = Format::pd0;
  Coordinates coordinates = Coordinates::ship;
  bool levelled = true;
  bool three_beams = true;
  Head head;
  // The blocks of PD0.
  bool bottom_track = true;
  bool high_resolution = false;
  bool range = false;
  bool navigation = false;
};

/// The truth at one ping, in the sensor's frame.
struct Ping {
  DvlSample dvl;
  /// Nothing for a unit without a compass and tilt sensors.
  std::optional<Triple> rpy_rad;
  double depth_m = 0;
  /// Since 1970.
  TimeNs clock_ns = 0;
  TimeNs age_ns = 0;
  std::uint32_t number = 0;
};

/// The bytes of a unit that takes sound to travel at 1500 m/s, in the water that `water` describes.
[[nodiscard]] std::vector<std::uint8_t> encode(const Ping& ping, const OutputSetup& output,
                                               const SolutionSettings& water);

}  // namespace reckon::teledyne
