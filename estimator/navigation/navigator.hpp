#pragma once

#include <variant>
#include <vector>

#include "estimator/aiding/attitude.hpp"
#include "estimator/aiding/camera.hpp"
#include "estimator/aiding/depth.hpp"
#include "estimator/aiding/dvl.hpp"
#include "estimator/aiding/fix.hpp"
#include "estimator/aiding/landmarks.hpp"
#include "estimator/aiding/level_prior.hpp"
#include "estimator/aiding/speed_prior.hpp"
#include "estimator/navigation/starter.hpp"
#include "estimator/navigation/timeline.hpp"

namespace reckon {

/// A sensor's error as the filter has learnt it.
struct Calibration {
  std::string_view name;
  std::vector<double> value;
  std::vector<double> sigma;
};

/// Whether the mapper gets surfaces from a stereo pair, and whether there is any work for a mapper.
[[nodiscard]] bool maps_patches(const Rig& rig, const Settings& settings);
[[nodiscard]] bool has_submaps(const Rig& rig, const Settings& settings);

/// The filter with its motion model and aids. It takes measurements in time order. Assigning one navigator
/// to another of the same rig allocates nothing, and both then go on alike.
class Navigator {
 public:
  /// `rig` and `settings` must outlive it.
  Navigator(const Rig& rig, const Settings& settings, bool for_smoother = false);

  /// advance(), then fuse().
  FusionReport process(const Measurement& measurement);
  /// Predicts to the measurement's time.
  void advance(const Measurement& measurement);
  FusionReport fuse(const Measurement& measurement);
  /// A measurement or a window's update, after advance().
  FusionReport fuse(const Timeline::Entry& entry);
  /// advance(), fuse() and, if one is due there, pose_due().
  FusionReport process(const Timeline::Entry& entry);

  /// Predicts to a frame's exposure, which is `time_offset_s` after its stamp, and describes the keyframes.
  void give_prior(TimeNs time_ns, double time_offset_s, WindowPrior& prior);
  /// Takes in the live observations of the last update. It is then of no use for another.
  void preview(const WindowUpdate& update);

  /// Null unless has_submaps().
  [[nodiscard]] const OpenSubmap* open_submap() const { return landmarks_ ? &landmarks_->submap() : nullptr; }
  /// One must be open, and the navigator not be a smoother's.
  void describe_submap(Submap& submap) const;

  /// Call at each instant at which a pose is due. The first at which the sensors that place the vehicle have
  /// spoken, or had their time, becomes the first pose. Returns ready().
  bool pose_due();

  /// Whether it has given a pose.
  [[nodiscard]] bool ready() const { return stage_ == Stage::ready; }
  [[nodiscard]] TimeNs time_ns() const { return propagator_.time_ns(); }
  [[nodiscard]] const Filter& filter() const { return filter_; }
  [[nodiscard]] const Propagator& propagator() const { return propagator_; }
  [[nodiscard]] const WorldFrame& frame() const { return frame_; }
  [[nodiscard]] const SensorStatus& status(SensorId sensor) const { return status_[sensor]; }
  /// When a sensor of this type was last used.
  [[nodiscard]] TimeNs last_used_ns(SensorType type) const;
  /// When a fix or an operator last placed the vehicle.
  [[nodiscard]] TimeNs last_placed_ns() const {
    return std::max(last_used_ns(SensorType::fix), commanded_ns_);
  }
  /// When a compass or a fix was last used; now, if the gyro can find north from the Earth's rotation.
  [[nodiscard]] TimeNs last_heading_source_ns() const;
  /// When the velocity was last measured, by whatever means.
  [[nodiscard]] TimeNs last_aided_ns() const;
  /// False while lengths are in a single camera's own unit.
  [[nodiscard]] bool has_scale() const;
  /// The images have for a while contradicted the estimate, and no other sensor bears it out.
  [[nodiscard]] bool disputes_vision() const;
  /// How long the estimate has been at odds with every DVL that has bottom lock.
  [[nodiscard]] double velocity_dispute_s() const;
  [[nodiscard]] std::vector<Calibration> calibration(SensorId sensor) const;

  void mark() { filter_.mark(); }
  /// For a smoother that goes on from the estimator's navigator: ends the submaps, if only views need them.
  void shed_views();

 private:
  enum class Stage : std::uint8_t { levelling, placing, ready };
  using Aid = std::variant<std::monostate, AttitudeAid, DvlAid, DepthAid, FixAid>;

  FusionReport fuse_sighting(const Measurement& measurement, bool scan_goes_on);
  [[nodiscard]] AidContext context_for(const Measurement& measurement);
  FusionReport apply_aid(const Measurement& measurement);
  [[nodiscard]] bool is_outvoted(const Measurement& measurement) const;
  [[nodiscard]] double patience_s(const Measurement& measurement) const;
  void count_window(const WindowUpdate& update, const FusionReport& report);
  [[nodiscard]] bool awaits_vision() const;
  void obey(const OperatorCommand& command);
  void zero_depth();
  void place_first_pose();
  void restart();

  const Rig* rig_;
  const Settings* settings_;
  Stage stage_ = Stage::levelling;
  bool awaits_level_ = false;
  Starter starter_;
  Filter filter_;
  Propagator propagator_;
  WorldFrame frame_;
  SpeedPrior speed_prior_;
  LevelPrior level_prior_;
  std::vector<Aid> aids_;
  TimeNs commanded_ns_ = kNever;
  /// What the depth gauges read at depth zero.
  double depth_zero_m_ = 0;
  std::optional<CameraAid> camera_;
  std::optional<LandmarkAid> landmarks_;
  std::vector<SensorStatus> status_;
  TimeNs recovered_ns_ = kNever;
};

}  // namespace reckon
