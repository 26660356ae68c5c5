#pragma once

#include <functional>
#include <map>

#include "ipc/telemetry/client.hpp"
#include "schemas/health_generated.h"

namespace reckon::test {

/// A station that keeps all that it hears, and checks that runs of points come in order.
struct Watcher {
  explicit Watcher(const std::string& endpoint, const std::optional<telemetry::Keys>& keys = std::nullopt)
      : client(endpoint, keys) {}

  /// Polls for up to two minutes, and calls `meanwhile` each time.
  bool until(const std::function<bool()>& condition);
  /// Sends it, and waits for its end.
  telemetry::Acknowledgement command(const telemetry::Command& command);
  /// The last that has come.
  [[nodiscard]] const msg::Health& health() const {
    return *msg::GetHealth(healths.at(healths.size() - 1).data());
  }

  telemetry::Client client;
  std::function<void()> meanwhile;

  std::size_t events = 0;
  std::vector<telemetry::Hello> hellos;
  std::vector<telemetry::PoseReport> poses;
  std::vector<std::vector<std::uint8_t>> healths;
  /// Of the last run.
  std::vector<telemetry::TrackPoint> track;
  std::uint64_t next_track_point = 0;
  std::vector<std::array<float, 3>> map;
  std::vector<telemetry::Thumbnail> thumbnails;
  std::map<std::uint64_t, telemetry::Acknowledgement> answers;

 private:
  void take(const telemetry::Hello& hello);
  void take(const telemetry::PoseReport& pose) { poses.push_back(pose); }
  void take(const telemetry::HealthReport& report) { healths.push_back(report.encoded); }
  void take(const telemetry::TrackRun& run);
  void take(const telemetry::MapRun& run) { map.insert(map.end(), run.points_m.begin(), run.points_m.end()); }
  void take(const telemetry::Thumbnail& thumbnail) { thumbnails.push_back(thumbnail); }
  void take(const telemetry::Acknowledgement& answer);
};

}  // namespace reckon::test
