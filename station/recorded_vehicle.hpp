#pragma once

#include "station/source.hpp"

namespace reckon::station {

/// Messages by their times. Past its budget it keeps every second one, and takes new ones half as often.
class Timeline {
 public:
  struct Entry {
    double time_s = 0;
    std::vector<std::uint8_t> bytes;
  };

  Timeline(double interval_s, std::size_t budget_bytes) : interval_s_(interval_s), budget_(budget_bytes) {}

  [[nodiscard]] bool wants(double time_s) const;
  void add(double time_s, std::vector<std::uint8_t> bytes);
  /// The last that is no later, or null.
  [[nodiscard]] const Entry* at(double time_s) const;
  /// How much longer before `time_s` the entry lies than thinning explains.
  [[nodiscard]] double age_s(const Entry& entry, double time_s) const;

 private:
  double interval_s_;
  std::size_t budget_;
  std::size_t held_ = 0;
  std::vector<Entry> entries_;
};

/// A finished dive, which the page can show as it was at any time. It is filled before it is served.
/// Times are the recording's stamps, and on the page count from its first pose.
class RecordedVehicle : public Source {
 public:
  RecordedVehicle(std::string name, std::string place) : name_(std::move(name)), place_(std::move(place)) {}

  void add_pose(const telemetry::PoseReport& pose);
  /// A verified message of the topic `health`. It is taken to be of the time of the last pose.
  void add_health(std::vector<std::uint8_t> message);
  [[nodiscard]] bool wants_picture(TimeNs time_ns) const;
  void add_picture(const telemetry::Thumbnail& picture);
  void add_map_point(double north_m, double east_m, double down_m);
  [[nodiscard]] bool has_poses() const { return start_ns_.has_value(); }

  [[nodiscard]] Json state(double now_s, double at_s) const override;
  [[nodiscard]] std::string picture(double at_s) const override;

 private:
  [[nodiscard]] double since_start_s(TimeNs time_ns) const;

  std::string name_;
  std::string place_;
  std::optional<TimeNs> start_ns_;
  double duration_s_ = 0;
  double stretch_ = 0;
  Timeline poses_{0.2, 32 << 20};
  Timeline healths_{0, 32 << 20};
  Timeline pictures_{0.5, 128 << 20};
};

}  // namespace reckon::station
