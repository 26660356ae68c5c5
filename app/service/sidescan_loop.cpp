#include "app/service/sidescan_loop.hpp"

#include <unistd.h>

#include "estimator/sidescan/detector.hpp"

namespace reckon {
namespace {

/// Added to the service's own, so that it gives way to the filter.
constexpr int kSidescanNiceness = 5;
constexpr std::uint64_t kPingsBeforeComplaint = 200;

/// False if none was waiting.
bool search_next_ping(SensorId sensor, PingRing& ring, SidescanDetector& detector, DeviceSink& sink) {
  Ping ping;
  const auto time_ns = ring.pop(ping);
  if (!time_ns) return false;
  const std::uint64_t unusable = detector.counts().unusable;
  for (const Detection& detection : detector.add(*time_ns, ping)) {
    if (detection.sighting) sink.push({detection.time_ns, sensor, *detection.sighting});
  }
  if (detector.counts().unusable > unusable) sink.lose(sensor);
  return true;
}

}  // namespace

void run_sidescan_loop(const std::stop_token& stop, const Rig& rig, SidescanLinks& links, DeviceSink& sink,
                       const WarningHandler& warn) {
  [[maybe_unused]] const int niceness = ::nice(kSidescanNiceness);
  std::map<SensorId, SidescanDetector> detectors;
  for (const auto& ring : links.pings) detectors.emplace(ring.first, rig.sensors[ring.first]);
  while (true) {
    // Read before the rings, so that nothing pushed before the stop is left in them.
    const bool stopping = stop.stop_requested();
    for (; links.motions.front() != nullptr; links.motions.pop()) {
      for (auto& detector : detectors) detector.second.add_motion(*links.motions.front());
    }
    bool is_idle = true;
    for (auto& [sensor, detector] : detectors) {
      const std::uint64_t blind = detector.counts().without_bottom;
      if (!search_next_ping(sensor, links.pings.at(sensor), detector, sink)) continue;
      is_idle = false;
      if (blind + 1 == kPingsBeforeComplaint && detector.counts().without_bottom > blind)
        warn(in_quotes(rig.sensors[sensor].name) +
             " has pings that show no seabed, and finds nothing in those");
    }
    if (is_idle && stopping) return;
    if (is_idle) links.bell.wait(std::chrono::milliseconds(500));
  }
}

}  // namespace reckon
