#pragma once

#include "estimator/sidescan/bottom_tracker.hpp"
#include "estimator/sidescan/sighting.hpp"

namespace reckon {

/// From one side-scan's pings to the objects in them, in memory that does not grow with the dive.
class SidescanDetector {
 public:
  explicit SidescanDetector(Sensor sensor) : sensor_(std::move(sensor)) {}

  void add_motion(const BodyMotion& motion) { motions_.add(motion); }
  /// Returns the objects that have now passed. No sighting is older than the sensor's latency.
  std::vector<Detection> add(TimeNs time_ns, const Ping& ping);
  /// Those that were passing when the pings ended. They have no sighting.
  std::vector<Detection> finish();

  /// The last ping as it was searched.
  [[nodiscard]] const Swath& swath() const { return swath_; }
  [[nodiscard]] const SidescanCounts& counts() const { return counts_; }

 private:
  struct Channel {
    double cell_m = 0;
    GainNormaliser gain;
    ShadowFinder finder;
    ShadowLinker linker;
    std::optional<Blob> last_object;
  };

  void search(Side side, const EchoLine& line, std::vector<Detection>& found);
  /// Ends a side's blobs, and forgets its seabed.
  void restart(Side side, std::vector<Detection>& found);
  void judge(Side side, const std::vector<Blob>& blobs, std::vector<Detection>& found);
  /// 0 if it is no object.
  [[nodiscard]] double salience_of(const Blob& blob) const;
  [[nodiscard]] bool is_part_of_larger(const Blob& blob, const Channel& channel) const;
  [[nodiscard]] double ping_period_s() const;

  Sensor sensor_;
  MotionHistory motions_;
  BottomTracker bottom_;
  std::array<Channel, 2> channels_;
  Swath swath_;
  /// Of the latest pings since the last gap.
  std::deque<TimeNs> stamps_;
  /// Of the ping before the last usable one, which is the one whose shadows are known.
  std::uint64_t previous_number_ = 0;
  SidescanCounts counts_;
};

}  // namespace reckon
