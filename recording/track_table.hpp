#pragma once

#include <map>

#include "recording/sensor_table.hpp"

namespace reckon {

/// A camera's tracks.csv, one frame for each of its times. A data.csv beside it adds the frames in which
/// nothing was tracked. Rows that are out of order by a few hundred frames are put back in order.
class TrackTable : public MeasurementStream {
 public:
  /// `folder` is the camera's. With `with_images`, those that data.csv names and that exist come too.
  TrackTable(const std::filesystem::path& folder, SensorId sensor, double latency_s,
             const TableHandlers& handlers, bool with_images);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return rows_.progress(); }

 private:
  void fill_window();

  TableRows rows_;
  SensorId sensor_;
  TimeNs latency_ns_;
  std::map<TimeNs, std::vector<TrackedPixel>> window_;
  std::size_t window_points_ = 0;
  std::optional<SensorTable> listed_;
  std::optional<Arrival> next_listed_;
};

}  // namespace reckon
