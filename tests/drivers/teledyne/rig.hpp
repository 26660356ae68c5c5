#pragma once

#include <doctest/doctest.h>

#include <numbers>

#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::test {

inline constexpr double kDegree = std::numbers::pi / 180;

/// The sensors are dvl 0, ahrs 1 and depth 2; only the first with PD4.
inline DeviceSetup dvl_setup(const std::string& keys) {
  std::vector<SensorType> types = {SensorType::dvl, SensorType::ahrs, SensorType::depth};
  if (keys.find("pd4") != std::string::npos) types.resize(1);
  return setup_of("{driver: teledyne, link: /dev/null, " + keys + "}", types);
}

template <class Kind>
std::vector<Kind> samples_in(const std::vector<Measurement>& measurements) {
  std::vector<Kind> samples;
  for (const Measurement& measurement : measurements) {
    if (const auto* sample = std::get_if<Kind>(&measurement.sample)) samples.push_back(*sample);
  }
  return samples;
}

inline double distance(const Triple& a, const Triple& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// A driver that only listens, on a link without a baud rate.
struct Listener {
  explicit Listener(const std::string& keys = "") {
    const DeviceSetup setup = dvl_setup("listen_only: true, " + keys);
    protocol = checked_driver(setup).make_protocol(setup, sink);
    protocol->restart(now_ns, link);
  }
  void hear(Bytes bytes) { protocol->receive(bytes, now_ns, link); }
  [[nodiscard]] std::vector<DvlSample> velocities() const { return samples_in<DvlSample>(sink.measurements); }

  TimeNs now_ns = 1'000'000'000'000;
  KeepingSink sink;
  KeepingLink link;
  std::unique_ptr<Protocol> protocol;
};

}  // namespace reckon::test
