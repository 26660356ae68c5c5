#pragma once

#include "estimator/geometry/lens.hpp"

namespace reckon {

/// The key that a lens's fault lies in: the first without which, as the user gave it, the fault is another.
inline std::string_view lens_key_at_fault(CameraModel model) {
  const std::string fault = Lens::fault_of(model);
  model.model = "pinhole";
  if (Lens::fault_of(model) != fault) return "camera_model";
  model.distortion_model = "none";
  return Lens::fault_of(model) != fault ? "distortion_coefficients" : "intrinsics";
}

}  // namespace reckon
