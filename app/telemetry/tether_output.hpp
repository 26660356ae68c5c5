#pragma once

#include "app/service/output.hpp"
#include "app/telemetry/command_desk.hpp"
#include "app/telemetry/scene_plotter.hpp"
#include "app/telemetry/settings.hpp"
#include "ipc/latest.hpp"
#include "recording/mcap/images.hpp"

namespace reckon {

/// The link to the surface stations. Whatever the tether does, it holds up only this output's own thread.
class TetherOutput : public Output {
 public:
  /// Binds the endpoints. `rig` is the estimator's.
  TetherOutput(TelemetrySettings settings, Rig rig, std::shared_ptr<StationLinks> links,
               const WarningHandler& warn);

  void on_pose(const NumberedPose& pose) override;
  void on_health(const FilterHealth& health, Bytes encoded) override;
  void run(const std::stop_token& stop) override;

 private:
  struct Sampled {
    telemetry::PoseReport report;
    Pose T_world_body;
  };

  void step();
  void post_poses();
  void post_thumbnail();

  TelemetrySettings settings_;
  Rig rig_;
  std::shared_ptr<StationLinks> links_;

  // From the publisher's thread.
  SpscRing<Sampled> poses_{4096};
  Latest<std::shared_ptr<const telemetry::Buffer>> health_;
  TimeNs sampled_ns_ = kNever;

  telemetry::Bulletin bulletin_;
  telemetry::Server server_;
  CommandDesk desk_;
  ScenePlotter plotter_;
  mcap::JpegEncoder jpeg_;
  WarningHandler warn_;
  TimeNs track_due_ns_ = kNever;
  TimeNs thumbnail_due_ns_ = 0;
};

}  // namespace reckon
