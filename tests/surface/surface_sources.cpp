#include "surface/surface_sources.hpp"

#include <fmt/format.h>

#include <opencv2/core.hpp>

#include "estimator/geometry/rotation.hpp"
#include "recording/dive_folder.hpp"
#include "recording/image_decoder.hpp"
#include "recording/tum.hpp"
#include "recording/whole_file.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

Frame decoded(Bytes file) {
  Frame frame;
  const std::string cause = ImageDecoder().decode(file, frame);
  if (!cause.empty()) throw std::runtime_error(cause);
  return frame;
}

/// The middle of the rest there, where the path does not cut the corner.
TimeNs stamp_of(int station) {
  return kSimulationStartNs + to_ns(20 * station + 5);
}

Scenario flight_over(const std::string& world, int width, const std::vector<Station>& stations) {
  constexpr double kSeabedDepthM = 10;
  const auto camera = [width](double y_m) {
    return fmt::format(R"(
    sensor_type: camera
    T_BS: [0, -1, 0, 0,  1, 0, 0, {0},  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [{1}, {2}]
    camera_model: pinhole
    intrinsics: [{3}, {3}, {4}, {5}]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0, 0])",
                       y_m, width, width * 3 / 4, 0.8 * width, width / 2, width * 3 / 8);
  };
  std::string waypoints;
  for (int i = 0; i < std::ssize(stations); ++i) {
    const Station& station = stations[i];
    waypoints += fmt::format("    - {{position_m: [{}, {}, {}], rpy_rad: [{}, {}, {}], hold_s: 10{}}}\n",
                             station.north_m, station.east_m, kSeabedDepthM - station.altitude_m,
                             0.08 * std::sin(1.3 * i), 0.08 * std::sin(1.7 * i), station.heading_rad,
                             i > 0 ? ", travel_s: 10" : "");
  }
  const TempDir temp;
  return load_scenario(write_file(
      temp / "scenario.yaml",
      fmt::format("{}\nseabed_depth_m: {}\npath:\n  waypoints:\n{}sensors:\n  cam0: {}\n  cam1: {}\n", world,
                  kSeabedDepthM, waypoints, camera(-0.1), camera(0.1))));
}

}  // namespace

int sweep_size(int quick, int thorough) {
  return std::getenv("RECKON_THOROUGH") != nullptr ? thorough : quick;
}

Frame read_frame(const fs::path& file) {
  return decoded(read_whole_file(file, 16));
}

RecordedPairs::RecordedPairs(const fs::path& folder, const Settings& settings) {
  const WarningHandler ignore = [](const std::string&) {};
  const DiveFolder dive = open_dive_folder(folder, {}, {}, ignore);
  sensor_root_ = dive.sensor_root;
  for (const auto& entry : fs::directory_iterator(sensor_root_ / "cam0/data")) {
    names_.push_back(entry.path().filename());
  }
  std::ranges::sort(names_);
  if (dive.reference) reference_ = read_tum(*dive.reference, ignore);
  T_body_camera_ = dive.rig.sensors.front().T_body_sensor;
  maker_ = std::make_unique<SurfaceMaker>(dive.rig, settings);
}

Frame RecordedPairs::frame(int camera, int index) const {
  return read_frame(sensor_root_ / fmt::format("cam{}/data", camera) / names_.at(index));
}

Pose RecordedPairs::T_world_camera(int index) const {
  const TimeNs stamp_ns = std::stoll(names_.at(index).stem());
  const auto gap_ns = [&](const StampedPose& pose) { return std::abs(pose.time_ns - stamp_ns); };
  return std::ranges::min_element(reference_, {}, gap_ns)->T_world_body * T_body_camera_;
}

RenderedPairs::RenderedPairs(const std::string& world, int width, const std::vector<Station>& stations)
    : simulation_(flight_over(world, width, stations)),
      renderers_{Renderer(simulation_.world(), 0), Renderer(simulation_.world(), 1)},
      maker_(simulation_.rig(), {}) {}

Frame RenderedPairs::frame(int camera, int station) {
  const TimeNs stamp_ns = stamp_of(station);
  Frame frame = decoded(renderers_.at(camera).render(stamp_ns).file().bytes);
  frame.time_ns = stamp_ns;
  return frame;
}

Pose RenderedPairs::T_world_camera(int station) const {
  return simulation_.T_world_camera(0, stamp_of(station));
}

bool is_false(const std::optional<Registration>& found, const Pose& truth) {
  return found && (found->pose.T_a_b.translation - truth.translation).norm() > 0.1;
}

Eigen::Matrix<double, 6, 1> error_of(const RelativePose& estimate, const Pose& truth) {
  Eigen::Matrix<double, 6, 1> error;
  error.head<3>() = log_rotation(truth.rotation * estimate.T_a_b.rotation.conjugate());
  error.tail<3>() = truth.translation - estimate.T_a_b.translation;
  return error;
}

double nees_of(const RelativePose& estimate, const Pose& truth) {
  const cv::Vec6d error(error_of(estimate, truth).data());
  return error.dot(cv::Matx66d(estimate.covariance.data()).solve(error, cv::DECOMP_CHOLESKY));
}

}  // namespace reckon::test
