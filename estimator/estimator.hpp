#pragma once

#include "estimator/filter/submap_link.hpp"
#include "estimator/filter/window_link.hpp"
#include "estimator/navigation/command_queue.hpp"
#include "estimator/navigation/leap_guard.hpp"
#include "estimator/navigation/navigator.hpp"
#include "estimator/navigation/pacer.hpp"
#include "estimator/navigation/timeline.hpp"
#include "estimator/output/heading_floor.hpp"
#include "estimator/output/map_corrector.hpp"
#include "estimator/output/smooth_pose.hpp"

namespace reckon {

class EstimatorListener {
 public:
  virtual ~EstimatorListener() = default;
  virtual void on_pose(const PoseEstimate& estimate) = 0;
  /// The horizon has passed a measurement, and what became of it is final. These come in time order.
  virtual void on_settled(const Timeline::Entry& /*entry*/, const FusionReport& /*report*/) {}
  /// For the mapper, if has_submaps(). Each is of the size of Estimator::submap().
  virtual void on_submap(const Submap& /*submap*/) {}
};

/// Measurements go in as they arrive, and poses come out. It has no clock, thread or I/O, and only
/// construction allocates.
///
/// The settled navigator runs a horizon behind, where all has arrived, and so fuses each measurement once
/// and at its own time. The present navigator is its copy, run on through whatever has arrived since. When
/// something arrives behind the present one, that is made anew.
///
/// With a camera, the recent navigator stands between the two, at the last frame. It gives the window its
/// prior, and the present navigator is made from it and from the window's live observations.
class Estimator {
 public:
  /// `listener` must outlive it.
  Estimator(Rig rig, const Settings& settings, EstimatorListener& listener);
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;
  ~Estimator() = default;

  void add(const Measurement& measurement);
  /// The prior for a frame that was exposed at `time_ns`. False while the IMU or gyro has yet to reach that
  /// time: ask again after the next measurement.
  bool window_prior(TimeNs time_ns, WindowPrior& prior);
  /// The answer to the last prior. A frame's own CameraSample only paces the poses.
  void add(const WindowUpdate& update);
  /// One without a fault(), in the order of their stamps. False if too many are waiting for their time.
  bool add(const OperatorCommand& command);
  /// The stamp for a command that is to take effect from the next measurement on.
  [[nodiscard]] TimeNs command_time_ns() const { return commands_.now_ns(); }
  /// False after a command has switched it off. Its measurements then count as dropped.
  [[nodiscard]] bool is_on(SensorId sensor) const { return !refusals_[sensor].is_off; }
  /// The mapper's answer to a submap. It may be given from within on_submap().
  void correct(const MapCorrection& correction) { map_corrector_.set(correction); }
  /// Settles all that is waiting, at the end of a dive.
  void finish();

  [[nodiscard]] const Rig& rig() const { return rig_; }
  /// The last that was reported, or an empty one of the same size.
  [[nodiscard]] const Submap& submap() const { return submap_; }
  [[nodiscard]] const Navigator& settled() const { return settled_; }
  /// `idle_s` is the time since the last add(), which stamps cannot show when every sensor is silent.
  [[nodiscard]] SensorStatus status(SensorId sensor, double idle_s = 0) const;
  /// How often a full timeline made it settle a measurement before its horizon.
  [[nodiscard]] std::uint64_t settled_early() const { return settled_early_; }

 private:
  struct Refusals {
    std::uint64_t all = 0;
    std::uint64_t too_late = 0;
    /// Since the last measurement that was taken.
    std::uint64_t in_a_row = 0;
    bool is_off = false;
  };

  void admit(const Measurement& measurement);
  void obey(const OperatorCommand& command);
  void refuse(SensorId sensor);
  void settle_oldest();
  void report_submap(bool is_last);
  /// Its place, or nothing if it is refused.
  std::optional<std::size_t> insert(const Measurement& measurement, const WindowUpdate* window);
  void give_pose(std::size_t place);
  void rebuild_present();
  /// Brings the recent navigator to just past this many of the timeline's entries.
  Navigator& recent_after(std::size_t count);

  Rig rig_;
  Settings settings_;
  EstimatorListener& listener_;
  double horizon_s_;
  Pacer pacer_;
  LeapGuard leap_guard_;
  CommandQueue commands_;
  Timeline timeline_;
  Navigator settled_;
  Navigator present_;
  /// How many of the timeline's entries the present navigator has gone past.
  std::size_t present_count_ = 0;
  /// It has gone past an entry without fusing it.
  bool present_is_stale_ = false;
  /// The horizon has overtaken it.
  bool present_is_behind_ = false;
  TimeNs rebuilt_ns_ = kNever;
  TimeNs pose_ns_ = kNever;

  Navigator recent_;
  std::size_t recent_count_ = 0;
  bool recent_is_stale_ = true;
  /// A ring, which the timeline's entries point into.
  std::vector<WindowUpdate> windows_;
  std::uint64_t windows_added_ = 0;
  std::uint64_t windows_settled_ = 0;
  /// Of the last prior.
  double time_offset_s_ = 0;
  /// The time of a prior that has had no answer yet.
  TimeNs awaited_ns_ = kNever;

  Submap submap_;
  HeadingFloor heading_floor_;
  SmoothPose smooth_pose_;
  MapCorrector map_corrector_;
  std::vector<Refusals> refusals_;
  std::uint64_t settled_early_ = 0;
};

}  // namespace reckon
