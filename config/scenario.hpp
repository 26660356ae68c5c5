#pragma once

#include <filesystem>

#include "config/scene_plan.hpp"
#include "config/survey_plan.hpp"
#include "estimator/rig.hpp"

namespace reckon {

inline constexpr double kMaxScenarioS = 7 * 86400;

struct Waypoint {
  Vec3 position_m = Vec3::Zero();
  /// Without it, the vehicle points along each leg.
  std::optional<Vec3> rpy_rad;
  /// The time that the leg to here takes.
  double travel_s = 0;
  double hold_s = 0;
};

struct PathPlan {
  std::vector<Waypoint> waypoints;
  /// How long a change of velocity, and a turn at a waypoint, take.
  double blend_s = 6;
  /// Rocking about the body's axes, as in a swell.
  Vec3 sway_rad = Vec3::Zero();
  double sway_period_s = 5;
  /// Flown if there are no waypoints.
  std::optional<SurveyPlan> survey;

  /// The survey's, or the waypoints' with a margin.
  [[nodiscard]] Area area() const;
};

/// A constant error that is zero unless it is given, or asked to be drawn from the sensor's sigma for it.
struct GivenOrDrawn {
  double value = 0;
  bool draw = false;
};

/// Points of the scene as a tracker would give them.
struct TrackPlan {
  int count = 150;
  double sigma_px = 0.5;
  /// The mean; each track's is from half to one and a half times this.
  double lifetime_s = 5;
  double range_m = 8;
};

struct CameraPlan {
  bool colour = false;
  /// The noise's sigma at mid-grey in clear water, in grey levels.
  double noise_grey = 1.5;
  /// The share of the light that is lost in the corners.
  double vignetting = 0.3;
  /// From light to full scale. Without it the exposure is automatic.
  std::optional<double> gain;
  /// In place of images. A pair's second camera follows the first's tracks, and takes only `sigma_px` from
  /// its own plan, if it has one.
  std::optional<TrackPlan> tracks;
  /// A frame is exposed at its stamp plus this. Without it, a pair's second camera has the first's.
  std::optional<GivenOrDrawn> time_offset_s;
  /// Of a pair's second camera: the true baseline is the stated one times 1 + this.
  GivenOrDrawn baseline_error;
};

struct ProfilerPlan {
  /// From one beam to the next. The sensor's rate is that of the beams; without one, a turn takes 4 s.
  double step_rad = 0.9 * kPi / 180;
  double range_m = 6;
  double lost_probability = 0;
  /// Of an echo from beyond the wall, and of one from the water before it.
  double multipath_probability = 0;
  double clutter_probability = 0;
};

/// What goes wrong with a simulated sensor, beyond the noise that it declares. A constant error that is not
/// given is drawn from the sensor's own sigma for it.
struct SensorFaults {
  /// From and to, in seconds from the start.
  std::vector<std::array<double, 2>> dropouts_s;
  double dropout_probability = 0;
  double outlier_probability = 0;
  std::optional<Vec3> gyroscope_bias;
  std::optional<Vec3> accelerometer_bias;
  std::optional<double> heading_offset_rad;
  std::optional<double> scale_error;
  std::optional<Vec3> velocity_bias_m_s;
  double fix_sigma_m = 1.5;
  CameraPlan camera;
  ProfilerPlan profiler;
  SightingPlan sightings;
  SidescanPlan sidescan;
};

enum class ImageFormat : std::uint8_t { png, jpeg };

struct Scenario {
  std::uint64_t seed = 1;
  /// Its `start`, if any, holds only sigmas: the simulator draws the pose about the true one.
  Rig rig;
  /// One for each sensor.
  std::vector<SensorFaults> faults;
  PathPlan path;
  /// Of a flat seabed, for the DVL's altitude.
  std::optional<double> seabed_depth_m;
  /// Without it, cameras and profilers see a flat seabed: that one, or one 3 m below the deepest waypoint.
  std::optional<ScenePlan> scene;
  WaterPlan water;
  std::vector<LampPlan> lamps;
  /// Of the files that `reckon simulate` writes.
  ImageFormat images = ImageFormat::png;
  ObjectsPlan objects;

  // These keep the sensors and their faults in step. An unknown name is a std::invalid_argument.
  [[nodiscard]] SensorFaults& faults_of(std::string_view name);
  SensorFaults& add(Sensor sensor);
  void remove(std::string_view name);
};

[[nodiscard]] Scenario load_scenario(const std::filesystem::path& file);

}  // namespace reckon
