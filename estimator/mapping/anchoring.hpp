#pragma once

#include "estimator/mapping/joint.hpp"

// Between errors in the world, and those of a local map, which turns and shifts with its anchor.

namespace reckon {

/// The turn about the vertical, and the shift, that take one pose onto another.
[[nodiscard]] Pose level_transform(const Pose& to, const Pose& from);

/// A local map's cost about `values`. A key that it names twice is one variable.
[[nodiscard]] Quadratic cost_of(const LocalMap& map, const MapValues& values);
/// The local map of a cost about `values`.
[[nodiscard]] LocalMap local_map_of(const Quadratic& cost, const MapValues& values, MapKey anchor);
/// The local map that says all that a joint does, but for the anchor's place, heading and depth where those
/// are left out. Its first key is the anchor.
[[nodiscard]] LocalMap local_map_of(const Joint& joint, const std::array<bool, 3>& left_out = {});

/// Makes a map say nothing of where its anchor is in the world: of its place, its heading and its depth, as
/// chosen.
void release(LocalMap& map, const std::array<bool, 3>& released);

}  // namespace reckon
