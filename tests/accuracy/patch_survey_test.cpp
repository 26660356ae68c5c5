// The seabed as rendered surveys rebuild it.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "support/ply.hpp"
#include "support/process.hpp"
#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

/// The first camera's poses, by stamp.
using CameraTrack = std::map<TimeNs, Pose>;

SensorId first_camera(const Simulation& simulation) {
  return simulation.rig().find(SensorType::camera).value_or(0);
}

CameraTrack live_track(const Simulation& simulation, const Result& result) {
  CameraTrack track;
  for (const PoseEstimate& pose : result.poses)
    track[pose.time_ns] =
        pose.T_world_body * simulation.rig().sensors[first_camera(simulation)].T_body_sensor;
  return track;
}

/// The mean distance from where a track puts a point to the spot of seabed that its pixel showed.
double mean_surface_error(const Simulation& simulation, const std::vector<MapPoint>& points,
                          const CameraTrack& track) {
  double sum_m = 0;
  double count = 0;
  for (std::size_t k = 0; k < points.size(); k += 37) {
    const MapPoint& point = points[k];
    const Pose truth = simulation.T_world_camera(first_camera(simulation), point.time_ns);
    const auto hit = simulation.scene().cast(truth.translation, truth.rotation * point.position_m);
    const auto placed = track.find(point.time_ns);
    if (!hit || placed == track.end()) continue;
    sum_m += (placed->second * point.position_m - hit->point).norm();
    ++count;
  }
  CHECK(count > 0.95 * static_cast<double>(points.size()) / 37);
  return sum_m / count;
}

/// Plans of the tracks side by side, at one scale, each over the truth.
std::string side_by_side(const Simulation& simulation,
                         const std::vector<std::pair<std::string, CameraTrack>>& tracks) {
  constexpr double kPanelPx = 320;
  CameraTrack truth;
  for (const auto& entry : tracks[0].second)
    truth[entry.first] = simulation.T_world_camera(first_camera(simulation), entry.first);
  Eigen::AlignedBox2d box;
  for (const auto& [title, track] : tracks) {
    for (const auto& entry : track) box.extend(entry.second.translation.head<2>());
  }
  const double px_per_m = 0.9 * kPanelPx / box.sizes().maxCoeff();
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {0} {1}' font-family='sans-serif' font-size='14'>"
      "<rect width='{0}' height='{1}' fill='white'/>\n",
      kPanelPx * static_cast<double>(tracks.size()), kPanelPx + 40);
  double left_px = 0;
  for (const auto& [title, track] : tracks) {
    for (const auto& [line, style] : {std::pair(&std::as_const(truth), "stroke='#bbb' stroke-width='3'"),
                                      std::pair(&track, "stroke='#0072b2'")}) {
      svg += fmt::format("<polyline fill='none' {} points='", style);
      for (auto pose = line->begin(); pose != line->end(); std::ranges::advance(pose, 3, line->end())) {
        const Vec2 px = px_per_m * (pose->second.translation.head<2>() - box.center());
        svg += fmt::format("{:.1f},{:.1f} ", left_px + kPanelPx / 2 + px.y(), 24 + kPanelPx / 2 - px.x());
      }
      svg += "'/>\n";
    }
    svg += fmt::format("<text x='{}' y='20'>{}</text>\n", left_px + 16, title);
    left_px += kPanelPx;
  }
  return svg + fmt::format(
                   "<path d='M16 {0}h{1:.1f}' stroke='black'/><text x='{2:.1f}' y='{0}'>10 m</text></svg>\n",
                   kPanelPx + 32, 10 * px_per_m, 22 + 10 * px_per_m);
}

/// Returns the errors of dead reckoning, the filtered and the smoothed track, and draws them.
std::array<double, 3> survey_errors(const std::string& name) {
  const Simulation simulation(scenario_named(name));
  std::vector<Variant> variants(2);
  variants[0].settings.visual_odometry = variants[1].settings.visual_odometry = false;
  variants[0].settings.map_patches = false;
  const std::vector<SightedResult> results = see(simulation, variants);
  std::vector<std::pair<std::string, CameraTrack>> tracks = {
      {"Dead reckoning", live_track(simulation, results[0])},
      {"Filtered", live_track(simulation, results[1])},
      {"Smoothed", {}}};
  // The smoothed track passes through these.
  for (const Atlas::View& view : results[1].atlas.views) tracks[2].second[view.time_ns] = view.T_world_camera;
  std::array<double, 3> errors_m{};
  for (std::size_t k = 0; k < tracks.size(); ++k) {
    errors_m.at(k) = mean_surface_error(simulation, results[1].points, tracks[k].second);
    tracks[k].first += fmt::format(": surface off by {:.2f} m", errors_m.at(k));
    MESSAGE(name, ", ", results[1].mapping.views, " views. ", tracks[k].first);
  }
  write_file(fs::path(RECKON_BINARY_DIR) / (name + ".svg"), side_by_side(simulation, tracks));
  return errors_m;
}

}  // namespace

TEST_CASE("patches alone rebuild a survey of 1398 poses with a biased DVL") {
  if (skips_unless_thorough()) return;
  const auto [unaided_m, filtered_m, smoothed_m] = survey_errors("patch_survey");
  CHECK(unaided_m > 4.28);
  CHECK(filtered_m < 4.28);
  CHECK(smoothed_m < 0.2);
}

TEST_CASE("patches improve on noisy fixes and on a quiet DVL with a bias") {
  if (skips_unless_thorough()) return;
  for (const char* name : {"patch_survey_fixes", "patch_survey_bias"}) {
    const auto [unaided_m, filtered_m, smoothed_m] = survey_errors(name);
    CHECK(filtered_m < unaided_m);
    CHECK(smoothed_m < filtered_m);
    CHECK(smoothed_m < 0.2);
  }
}

TEST_CASE("a survey with all sensors maps the seabed to 2 cm") {
  const Simulation simulation(scenario_named("seabed_survey"));
  const TempDir temp;
  write_dive(simulation, temp / "dive");
  reckon_ok({"replay", temp / "dive", "-o", temp / "out"});
  std::vector<double> errors_m;
  for (const Vec3& point : ply_positions(temp / "out/map.ply"))
    errors_m.push_back(std::abs(point.z() - simulation.scene().seabed_depth_m(point.head<2>())));
  REQUIRE(errors_m.size() > 10'000);
  std::ranges::sort(errors_m);
  const double median_m = errors_m[errors_m.size() / 2];
  const double far_share = static_cast<double>(errors_m.end() - std::ranges::upper_bound(errors_m, 0.2)) /
                           static_cast<double>(errors_m.size());
  MESSAGE(errors_m.size(), " points; median error ", median_m, " m; over 20 cm: ", 100 * far_share, " %");
  CHECK(median_m < 0.02);
  CHECK(far_share < 0.01);
}

}  // namespace reckon::test
