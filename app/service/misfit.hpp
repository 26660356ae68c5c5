#pragma once

#include <fmt/format.h>

#include "common/frame.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// Why a frame is not of a calibration's size; empty if it is.
inline std::string misfit_of(const Frame& frame, const CameraModel& model) {
  if (frame.width == model.width && frame.height == model.height) return {};
  return fmt::format("it is {} by {} pixels, and 'resolution' is {} by {}", frame.width, frame.height,
                     model.width, model.height);
}

}  // namespace reckon
