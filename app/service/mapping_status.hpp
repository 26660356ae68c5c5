#pragma once

#include "estimator/mapping/mapper.hpp"

namespace reckon {

enum class MappingState : std::uint8_t { off, mapping, searching, stalled, failed };

/// health.fbs explains each.
struct MappingStatus {
  MappingState state = MappingState::off;
  MapperStatus mapper;
  std::uint64_t submaps_lost = 0;
  std::uint64_t views_dropped = 0;
  std::uint64_t saves = 0;
  std::uint64_t failed_saves = 0;
};

}  // namespace reckon
