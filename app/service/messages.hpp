#pragma once

#include <flatbuffers/flatbuffers.h>

#include <span>

#include "app/service/outlet.hpp"

namespace reckon {

struct DeviceHealth {
  std::string_view name;
  std::uint64_t ring_overflows = 0;
};

// Each returns bytes within `builder`, which it clears first.
std::span<const std::uint8_t> encode_pose(const NumberedPose& pose, flatbuffers::FlatBufferBuilder& builder);
std::span<const std::uint8_t> encode_health(const FilterHealth& health, const Rig& rig,
                                            std::span<const std::uint64_t> lost,
                                            std::span<const DeviceHealth> devices,
                                            flatbuffers::FlatBufferBuilder& builder);

}  // namespace reckon
