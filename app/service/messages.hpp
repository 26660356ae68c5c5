#pragma once

#include <flatbuffers/flatbuffers.h>

#include <span>

#include "app/service/device_log.hpp"
#include "app/service/outlet.hpp"

namespace reckon {

// Each returns bytes within `builder`, which it clears first.
std::span<const std::uint8_t> encode_pose(const NumberedPose& pose, flatbuffers::FlatBufferBuilder& builder);
std::span<const std::uint8_t> encode_health(const FilterHealth& health, const Rig& rig,
                                            std::span<const std::uint64_t> lost,
                                            std::span<const DeviceHealth> devices,
                                            flatbuffers::FlatBufferBuilder& builder);

}  // namespace reckon
