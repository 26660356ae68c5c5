#pragma once

#include <deque>
#include <memory>

#include "ipc/telemetry/protocol.hpp"

namespace reckon::telemetry {

/// All that a vehicle has to tell, for any station to draw on at its own pace.
class Bulletin {
 public:
  /// A store that is full lets its oldest point go.
  Bulletin(std::size_t track_capacity, std::size_t map_capacity)
      : track_capacity_(track_capacity), map_capacity_(map_capacity) {}

  void add(const TrackPoint& point);
  void add(const std::array<float, 3>& map_point_m);

  [[nodiscard]] std::uint64_t track_total() const { return track_total_; }
  [[nodiscard]] std::uint64_t map_total() const { return map_total_; }
  /// From `first` on, or from the oldest that is still held.
  [[nodiscard]] TrackRun track_from(std::uint64_t first, std::size_t most) const;
  [[nodiscard]] MapRun map_from(std::uint64_t first, std::size_t most) const;

  /// The newest of each, or null. A station's feed knows by the pointer whether it has sent one.
  std::shared_ptr<const PoseReport> pose;
  std::shared_ptr<const Buffer> health;
  std::shared_ptr<const Buffer> packed_thumbnail;

 private:
  std::size_t track_capacity_;
  std::size_t map_capacity_;
  std::deque<TrackPoint> track_;
  std::deque<std::array<float, 3>> map_;
  std::uint64_t track_total_ = 0;
  std::uint64_t map_total_ = 0;
};

}  // namespace reckon::telemetry
