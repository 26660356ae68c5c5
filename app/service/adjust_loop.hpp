#pragma once

#include "app/service/vision_links.hpp"
#include "app/service/vision_status.hpp"
#include "common/input_error.hpp"
#include "estimator/window/adjuster.hpp"
#include "ipc/latest.hpp"

namespace reckon {

/// The adjuster's thread: the newest tracked frame and the filter's prior go in, and the update goes back.
class AdjustLoop {
 public:
  AdjustLoop(const Rig& rig, const Settings& settings, VisionLinks& links, WarningHandler warn)
      : rig_(rig), links_(links), warn_(std::move(warn)), adjuster_(rig_, settings) {}

  /// Returns whether there was a frame to adjust.
  bool step(const std::stop_token& stop);
  /// Sleeps until there may be one.
  void rest() const { links_.adjuster_bell.wait(VisionLinks::kIdle); }

  /// For one other thread at a time.
  const AdjusterFigures& figures() { return latest_.read(); }

 private:
  void take_beams();
  /// False if the frame has to be dropped.
  bool adjust(const TrackHandover::Parcel& parcel, const std::stop_token& stop);

  Rig rig_;
  VisionLinks& links_;
  WarningHandler warn_;
  Adjuster adjuster_;
  bool told_of_failure_ = false;

  AdjusterFigures figures_;
  Latest<AdjusterFigures> latest_;
};

}  // namespace reckon
