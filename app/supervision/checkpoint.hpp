#pragma once

#include <filesystem>
#include <optional>

#include "common/input_error.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

using BootId = std::array<std::uint8_t, 16>;

/// A published pose, kept for the run that follows a crash. Of its covariance only the variances of position
/// and attitude are kept, and none of its jumps but their count.
struct Checkpoint {
  BootId boot{};
  /// On the host's clock, which means nothing in another boot.
  TimeNs taken_ns = 0;
  PoseEstimate pose;
};

/// All zero where the kernel does not tell.
[[nodiscard]] BootId this_boot();

/// Replaces the file in one step. Throws a std::runtime_error if it cannot.
void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint);
/// Throws an InputError if it is unreadable, damaged or of another version.
[[nodiscard]] Checkpoint read_checkpoint(const std::filesystem::path& file);
/// Whether something is there that never was a checkpoint, and so must not be replaced.
[[nodiscard]] bool is_other_than_checkpoint(const std::filesystem::path& file);

}  // namespace reckon
