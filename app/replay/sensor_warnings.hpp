#pragma once

#include "app/replay/summary.hpp"
#include "common/input_error.hpp"
#include "recording/dive.hpp"

namespace reckon {

/// Throws an InputError, with file and line, if no lens can be made of a camera that the rig uses.
void check_lenses(const Dive& dive);
/// The same for a camera whose frames do not fit its `resolution`.
[[noreturn]] void refuse_resolution(const Dive& dive, const Measurement& frame, const std::string& cause);

/// Tells of each sensor that was of little or no use, and why.
void warn_about_sensors(const Dive& dive, const ReplaySummary& summary, const WarningHandler& warn);
/// Of a rig whose cameras alone tell how it moves.
void warn_about_breaks(const Dive& dive, const ReplaySummary& summary, const WarningHandler& warn);

}  // namespace reckon
