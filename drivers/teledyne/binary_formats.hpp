#pragma once

#include "common/bytes.hpp"
#include "drivers/teledyne/ensemble.hpp"

namespace reckon::teledyne {

// Each takes a frame that scan() has found. `head` stands in for what the frame does not tell.

/// Nothing if it lacks a leader.
[[nodiscard]] std::optional<Ensemble> decode_pd0(Bytes frame, const Head& head);
[[nodiscard]] Ensemble decode_pd4_or_pd5(Bytes frame, const Head& head);

}  // namespace reckon::teledyne
