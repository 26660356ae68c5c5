#pragma once

#include "simulator/path.hpp"

namespace reckon {

/// Where a camera really is and when it really exposes, which its sensor.yaml may misstate.
struct TrueCamera {
  TrueCamera(const Scenario& scenario, SensorId id);

  /// In seconds from the start.
  [[nodiscard]] double exposure_s(TimeNs stamp_ns) const;
  [[nodiscard]] Pose T_world_camera(const Path& path, TimeNs stamp_ns) const {
    return path.T_world_body(exposure_s(stamp_ns)) * T_body_camera;
  }

  Pose T_body_camera;
  /// The exposure's time less the stamp.
  double time_offset_s = 0;
};

/// The first camera for a stereo pair's second, and for any other camera itself.
[[nodiscard]] SensorId leading_camera(const Rig& rig, SensorId id);

/// Whether a camera has tracks in place of images. A pair's second camera does as the first.
[[nodiscard]] bool gives_tracks(const Scenario& scenario, SensorId id);

/// The stamp of a camera's frame of this number. All cameras begin together, as on one trigger.
[[nodiscard]] TimeNs frame_stamp_ns(const Sensor& camera, std::int64_t number);

}  // namespace reckon
