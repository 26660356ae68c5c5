#pragma once

#include "estimator/surface/sightings.hpp"

namespace reckon::surface {

/// The pose, with the errors that these ties show in place of those that the sightings state. The covariance
/// allows for errors that neighbours share, as a faulty calibration's are. Nothing if they fix no pose.
[[nodiscard]] std::optional<RelativePose> final_fit(SightingLists lists, const std::vector<Tie>& ties,
                                                    const Pose& T_known_seen);

}  // namespace reckon::surface
