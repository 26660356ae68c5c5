#pragma once

#include "estimator/filter/window_link.hpp"
#include "estimator/tracked_frame.hpp"

namespace reckon {

/// Adds a frame to a factor whose last frame is the newest keyframe, and six rows that tie the two.
/// `motion` is the frame's pose in an earlier one, which is at `T_keyframe_earlier`.
void append_bridge(WindowFactor& factor, TimeNs time_ns, const Pose& T_keyframe_earlier,
                   const RelativePose& motion);

}  // namespace reckon
