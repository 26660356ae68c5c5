#pragma once

#include "app/service/station_links.hpp"
#include "estimator/rig.hpp"
#include "estimator/tracked_frame.hpp"

namespace reckon {

/// At most `width` wide. `pixels` are whole rows of the calibration's size, or null.
[[nodiscard]] Glimpse glimpse_of(const TrackedFrame& tracked, const Frame* pixels, const CameraModel& camera,
                                 int width);

}  // namespace reckon
