#pragma once

#include <filesystem>

#include "estimator/surface/registration.hpp"
#include "estimator/surface/surface_maker.hpp"
#include "simulator/camera/renderer.hpp"
#include "simulator/simulation.hpp"

namespace reckon::test {

/// `thorough` where RECKON_THOROUGH is set, and else `quick`.
int sweep_size(int quick, int thorough);

Frame read_frame(const std::filesystem::path& file);

/// A dive folder's stereo pairs, in the order of their files' names.
class RecordedPairs {
 public:
  explicit RecordedPairs(const std::filesystem::path& folder, const Settings& settings = {});

  [[nodiscard]] int count() const { return static_cast<int>(names_.size()); }
  [[nodiscard]] Frame frame(int camera, int index) const;
  [[nodiscard]] LocalSurface surface(int index) { return maker_->make(frame(0, index), frame(1, index)); }
  [[nodiscard]] SurfaceMaker& maker() { return *maker_; }
  /// By the reference, for a dive whose files are named by their stamps.
  [[nodiscard]] Pose T_world_camera(int index) const;

 private:
  std::filesystem::path sensor_root_;
  std::vector<std::filesystem::path> names_;
  std::vector<StampedPose> reference_;
  Pose T_body_camera_;
  std::unique_ptr<SurfaceMaker> maker_;
};

/// Where a down-looking pair is, over the seabed's level.
struct Station {
  double north_m = 0;
  double east_m = 0;
  double altitude_m = 2;
  double heading_rad = 0;
};

/// A pair with a baseline of 0.2 m that sees 1.25 by 0.94 altitudes. It is tilted a little at each station.
class RenderedPairs {
 public:
  /// `world` is a scenario's YAML for the seed, scene and water. Images are three quarters as high as wide.
  RenderedPairs(const std::string& world, int width, const std::vector<Station>& stations);

  [[nodiscard]] const Rig& rig() const { return simulation_.rig(); }
  [[nodiscard]] const Scene& scene() const { return simulation_.scene(); }
  [[nodiscard]] Frame frame(int camera, int station);
  [[nodiscard]] LocalSurface surface(int station) {
    return maker_.make(frame(0, station), frame(1, station));
  }
  [[nodiscard]] Pose T_world_camera(int station) const;

 private:
  Simulation simulation_;
  std::array<Renderer, 2> renderers_;
  SurfaceMaker maker_;
};

/// Whether they register, and are then further from the truth than a pose that is merely inexact.
bool is_false(const std::optional<Registration>& found, const Pose& truth);
/// The true pose less the estimate, in RelativePose's terms.
Eigen::Matrix<double, 6, 1> error_of(const RelativePose& estimate, const Pose& truth);
/// Its squared length in sigmas, which is 6 on average for an honest covariance.
double nees_of(const RelativePose& estimate, const Pose& truth);

}  // namespace reckon::test
