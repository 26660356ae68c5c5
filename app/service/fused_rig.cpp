#include "app/service/fused_rig.hpp"

#include "app/key_at_fault.hpp"

namespace reckon {

Rig fused_rig(const Vehicle& vehicle, const WarningHandler& warn) {
  Rig rig = vehicle.rig;
  for (const CameraEntry& entry : vehicle.cameras) {
    Sensor& camera = rig.sensors[entry.id];
    if (entry.may_be_tracked(camera)) continue;
    if (!entry.track)
      warn(in_quotes(camera.name) + " is recorded, but not tracked: " + Lens::fault_of(camera.camera));
    camera.type = SensorType::only_recorded;
  }
  for (const CameraEntry& entry : vehicle.cameras) {
    if (!rig.uses(entry.id)) continue;
    const CameraModel& model = rig.sensors[entry.id].camera;
    const std::string fault = Lens::fault_of(model);
    if (fault.empty()) continue;
    const bool is_of_folder = !entry.keys.find("device");
    entry.keys.require(lens_key_at_fault(model))
        .fail(fault + (is_of_folder ? "; the device's key 'without' leaves the camera out"
                                    : "; with 'track: false' the camera is only recorded"));
  }
  return rig;
}

}  // namespace reckon
