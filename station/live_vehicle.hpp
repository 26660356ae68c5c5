#pragma once

#include <deque>

#include "ipc/telemetry/client.hpp"
#include "station/source.hpp"

namespace reckon::station {

/// What is known of a vehicle in the water, from its tether, its acoustic modem or both. It has no clock:
/// each `now_s` is the station's.
class LiveVehicle : public Source {
 public:
  /// Without a name it takes the vehicle's own. `client` is null for a vehicle that is only heard.
  LiveVehicle(std::string name, std::string place, std::shared_ptr<telemetry::Client> client)
      : given_name_(std::move(name)), place_(std::move(place)), client_(std::move(client)) {}

  void receive(const telemetry::Event& event, double now_s);
  void hear(const telemetry::AcousticStatus& status, double now_s);

  [[nodiscard]] Json state(double now_s, double at_s) const override;
  [[nodiscard]] std::string picture(double at_s) const override;
  std::optional<std::uint64_t> send(const telemetry::Command& command) override;

 private:
  struct SentCommand {
    std::uint64_t id = 0;
    telemetry::Command command;
    std::optional<telemetry::Acknowledgement> answer;
  };

  void take(const telemetry::Hello& hello, double now_s);
  void take(const telemetry::PoseReport& pose, double now_s);
  void take(const telemetry::HealthReport& health, double now_s);
  void take(const telemetry::TrackRun& run, double now_s);
  void take(const telemetry::MapRun& run, double now_s);
  void take(const telemetry::Thumbnail& picture, double now_s);
  void take(const telemetry::Acknowledgement& answer, double now_s);
  void place_run_in_time(TimeNs vehicle_ns, double now_s);
  void extend_track();
  [[nodiscard]] Json describe_link(const telemetry::LinkStatus& link) const;

  const std::string given_name_;
  const std::string place_;
  const std::shared_ptr<telemetry::Client> client_;

  telemetry::Hello hello_;
  /// The station's clock less the vehicle's, as first seen in this run. It places the track in time.
  std::optional<double> run_offset_s_;
  /// The least of that lately. What a pose has beyond it, it has spent in a queue.
  std::optional<double> least_offset_s_;
  std::optional<telemetry::PoseReport> pose_;
  double pose_made_s_ = 0;
  double pose_time_s_ = 0;
  double pose_came_s_ = 0;
  std::vector<std::uint8_t> health_;
  double health_came_s_ = 0;

  /// With their stretches, until the run has been placed in time.
  std::vector<std::pair<telemetry::TrackPoint, double>> waiting_points_;
  double stretch_ = 0;
  std::uint64_t next_track_point_ = 0;
  std::uint64_t track_points_due_ = 0;

  std::string picture_;
  std::uint64_t pictures_ = 0;
  double picture_came_s_ = 0;
  std::optional<telemetry::AcousticStatus> acoustic_;
  double acoustic_came_s_ = 0;
  std::deque<SentCommand> commands_;
};

}  // namespace reckon::station
