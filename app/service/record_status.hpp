#pragma once

#include "drivers/device_status.hpp"

namespace reckon {

enum class RecordState : std::uint8_t { off, starting, recording, failed, stalled, stopped };

/// health.fbs explains each.
struct RecordStatus {
  RecordState state = RecordState::off;
  ShortText problem;
  ShortText part;
  std::uint64_t bytes = 0;
  std::uint64_t parts = 0;
  std::uint64_t deleted_parts = 0;
  std::uint64_t failures = 0;
  std::uint64_t unsaved = 0;
  std::uint64_t dropped_measurements = 0;
  std::uint64_t dropped_frames = 0;
  std::uint64_t dropped_raw = 0;
  std::uint64_t dropped_published = 0;
};

}  // namespace reckon
