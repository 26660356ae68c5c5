#pragma once

#include <cmath>
#include <mutex>
#include <nlohmann/json_fwd.hpp>

#include "ipc/telemetry/reports.hpp"
#include "station/table.hpp"

namespace reckon::station {

using Json = nlohmann::json;

/// One vehicle on the page, live or recorded. Any thread may call it. page/types.d.ts describes its JSON.
class Source {
 public:
  virtual ~Source() = default;

  /// A live vehicle goes by `now_s`, on the station's clock; a recording by `at_s`, since its beginning.
  [[nodiscard]] virtual Json state(double now_s, double at_s) const = 0;
  /// Empty if there is none.
  [[nodiscard]] virtual std::string picture(double at_s) const = 0;
  /// Returns the command's id, or nothing if there is no link to send it by.
  virtual std::optional<std::uint64_t> send(const telemetry::Command& /*command*/) { return std::nullopt; }

  /// Table::batch() of the table of this name, or nothing if there is no such table.
  [[nodiscard]] std::optional<std::string> batch(std::string_view name, std::uint64_t edition,
                                                 std::size_t first) const;

 protected:
  /// What every state has, and null for what none has come of yet. The caller holds the mutex.
  [[nodiscard]] Json blank_state(std::string_view kind, const std::string& name,
                                 const std::string& place) const;
  /// No line is drawn between points of different stretches.
  void add_to_track(double time_s, const telemetry::TrackPoint& point, double stretch);

  mutable std::mutex mutex_;
  Table track_{8, 200'000};
  /// North, east, down.
  Table map_{3, 300'000};
  /// Time, north, east, depth, sigma, altitude, latitude, longitude.
  Table acoustic_track_{8, 20'000};

 private:
  double track_end_s_ = -HUGE_VAL;
};

}  // namespace reckon::station
