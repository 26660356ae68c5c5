#pragma once

#include <deque>
#include <map>

#include "app/replay/frame_tracker.hpp"
#include "app/replay/stretches.hpp"
#include "estimator/estimator.hpp"
#include "estimator/mapping/mapper.hpp"
#include "estimator/sidescan/detector.hpp"
#include "estimator/vision/frame_pairer.hpp"
#include "estimator/vision/turn_history.hpp"
#include "estimator/window/adjuster.hpp"

namespace reckon {

/// Each may be empty.
struct VisionHandlers {
  /// Each point once: when the window retires it, or at the end; and those of each view's surface.
  std::function<void(const MapPoint&)> on_point;
  /// After each frame that reached the window.
  std::function<void(const TrackedFrame&, const WindowUpdate&, const WindowStatus&)> on_frame;
  /// A frame whose image or tracks were missing or of no use.
  std::function<void(const Measurement&)> on_skipped;
  FrameFaults faults;
  /// After each ping of a side-scan, and after the last with a null swath.
  std::function<void(SensorId, const Swath*, const std::vector<Detection>&)> on_ping;
};

/// What became of one camera's frames before the window, of one profiler's beams, or of one side-scan's
/// pings.
struct FrameCounts {
  std::uint64_t arrived = 0;
  /// They came with neither an image nor tracks.
  std::uint64_t empty = 0;
  std::uint64_t undecodable = 0;
  /// Of the second camera.
  std::uint64_t unpaired = 0;
  std::uint64_t out_of_order = 0;
  /// The IMU or gyro did not reach their time before the queue was full.
  std::uint64_t overdue = 0;
  SidescanCounts sidescan;
};

struct VisionSummary {
  WindowStatus window;
  /// Summed over the frames: all features, those in frames that had a partner, and those found in it.
  std::uint64_t features = 0;
  std::uint64_t paired_features = 0;
  std::uint64_t matched_features = 0;
  std::vector<FrameStretch> stretches;
};

/// The whole estimator on one thread: measurements go to the filter, and frames by way of the tracker and
/// the window, and pings by way of a detector. Submaps go to the mapper, and its answers straight back. It
/// reads no file, and what it does depends only on the arrivals so far.
class Pipeline : private EstimatorListener {
 public:
  /// `listener`, and `clock` if there is one, must outlive it. Without `maps` there is no mapper.
  Pipeline(const Rig& rig, const Settings& settings, EstimatorListener& listener,
           VisionHandlers handlers = {}, StageClock* clock = nullptr, bool maps = true);

  void add(const Arrival& arrival);
  /// In order, and any time before the measurements pass its stamp.
  void add(const OperatorCommand& command) { commands_.push_back(command); }
  /// Ends the dive. No pose comes of it, or cutting a dive short would change its last ones.
  void finish();
  /// Adds all of a stream, and finishes.
  void run(MeasurementStream& stream);

  [[nodiscard]] const Estimator& estimator() const { return estimator_; }
  /// It keeps hindsight. Null if it is switched off, or would have no submaps.
  [[nodiscard]] Mapper* mapper() const { return mapper_.get(); }
  /// The estimator's. After finish(), frames and beams that never reached it are among the dropped.
  [[nodiscard]] SensorStatus status(SensorId sensor) const;
  [[nodiscard]] const FrameCounts& counts(SensorId sensor) const { return counts_.at(sensor); }
  /// Nothing without a camera.
  [[nodiscard]] std::optional<VisionSummary> summary() const;

 private:
  struct Pair {
    Arrival first;
    std::optional<Arrival> second;
    bool is_loaded = false;
    bool has_second = false;
    bool is_out_of_order = false;
  };
  struct Parts {
    FramePairer pairer;
    FrameTracker tracker;
    Adjuster adjuster;
    WindowPrior prior;
    Cadence cadence;
  };

  void on_pose(const PoseEstimate& estimate) override;
  void on_settled(const Timeline::Entry& entry, const FusionReport& report) override;
  void on_submap(const Submap& submap) override;

  void add_ping(const Arrival& arrival);
  void collect_pairs(TimeNs now_ns);
  void work_through_queue();
  /// False if it has to wait.
  bool process(Pair& pair);
  bool load(const Arrival& frame);
  void adjust(const TrackedFrame& frame, bool has_second);
  void hand_on_surface(TimeNs exposure_ns);
  /// Gives the estimator its own samples too, if they were held back.
  void retire_oldest();

  EstimatorListener& listener_;
  VisionHandlers handlers_;
  StageClock own_clock_;
  StageClock& clock_;
  Estimator estimator_;
  std::unique_ptr<Mapper> mapper_;
  TurnHistory turns_;
  std::map<SensorId, SidescanDetector> detectors_;
  /// Null without a camera.
  std::unique_ptr<Parts> parts_;
  /// With no IMU or gyro to wait for, a frame's sample follows its update, so that its pose includes it.
  bool holds_samples_;
  bool finished_ = false;

  /// The frames that the pairer holds, by their tickets.
  std::map<std::uint64_t, Arrival> pairing_;
  std::uint64_t tickets_ = 0;
  std::deque<Pair> queue_;
  /// Those for which the estimator has no room yet.
  std::deque<OperatorCommand> commands_;
  TimeNs now_ns_ = kNever;
  /// The last stamp of a sensor that is no camera.
  TimeNs other_ns_ = kNever;
  /// Of the last frame that was tracked.
  TimeNs exposure_ns_ = kNever;
  std::vector<FrameCounts> counts_;
  VisionSummary summary_;
};

}  // namespace reckon
