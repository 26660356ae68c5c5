#pragma once

#include <flatbuffers/flatbuffers.h>

#include <span>

#include "app/service/device_log.hpp"
#include "app/service/mapping_status.hpp"
#include "app/service/outlet.hpp"
#include "app/service/record_status.hpp"
#include "app/service/smoothing_status.hpp"
#include "app/service/vision_status.hpp"

namespace reckon {

// Each returns bytes within `builder`, which it clears first.
std::span<const std::uint8_t> encode_pose(const NumberedPose& pose, flatbuffers::FlatBufferBuilder& builder);
std::span<const std::uint8_t> encode_smoothed(const NumberedLaggedPose& numbered,
                                              flatbuffers::FlatBufferBuilder& builder);
std::span<const std::uint8_t> encode_health(const FilterHealth& health, const Rig& rig,
                                            std::span<const std::uint64_t> lost,
                                            std::span<const DeviceHealth> devices, const RecordStatus& record,
                                            flatbuffers::FlatBufferBuilder& builder,
                                            const VisionStatus& vision = {},
                                            const MappingStatus& mapping = {},
                                            const SmoothingStatus& smoothing = {});

}  // namespace reckon
