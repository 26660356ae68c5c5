#pragma once

#include "app/service/output.hpp"
#include "app/supervision/checkpoint.hpp"
#include "app/supervision/checkpoint_settings.hpp"
#include "ipc/latest.hpp"

namespace reckon {

/// Keeps the newest pose in the checkpoint's file. Without new poses the file grows stale, as it should.
class CheckpointWriter : public Output {
 public:
  CheckpointWriter(CheckpointSettings settings, WarningHandler warn)
      : settings_(std::move(settings)), warn_(std::move(warn)) {}

  void on_pose(const NumberedPose& pose) override;
  void on_health(const FilterHealth& /*health*/, Bytes /*encoded*/) override {}
  void run(const std::stop_token& stop) override;

 private:
  CheckpointSettings settings_;
  WarningHandler warn_;
  BootId boot_ = this_boot();
  Latest<Checkpoint> newest_;
  Doorbell bell_;
  /// The publisher's thread's.
  std::optional<std::uint32_t> jump_count_;
};

}  // namespace reckon
