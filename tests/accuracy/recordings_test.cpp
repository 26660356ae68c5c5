// The real recordings, through the program itself and with its default settings.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "recording/tum.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

struct Replayed {
  Replayed(const std::string& name, std::vector<std::string> options)
      : dive(shared_folder() / "data/dives" / name) {
    options.insert(options.begin(), {"replay", dive, "-o", out.path()});
    reckon_ok(options);
  }

  [[nodiscard]] double horizontal_rmse(const char* track, std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {"evaluate", dive / "reference.tum", out / track, "--horizontal"});
    const auto score = nlohmann::json::parse(reckon_ok(options));
    CHECK(score["coverage"] > 0.99);
    return score["rmse_m"];
  }

  [[nodiscard]] double aligned_rmse(const char* track, const char* alignment) const {
    const auto score = nlohmann::json::parse(
        reckon_ok({"evaluate", dive / "reference.tum", out / track, "--align", alignment}));
    CHECK(score["coverage"] > 0.9);
    return score["rmse_m"];
  }

  /// The share of the reference, from `after_s` on, that lies within 3σ in both north and east.
  [[nodiscard]] double share_within_3_sigma(double after_s) const {
    const std::vector<StampedPose> reference = read_tum(dive / "reference.tum", {});
    const std::vector<std::string> states = lines_of(read_file(out / "state.csv"));
    REQUIRE(states[0].starts_with("timestamp_ns,north_m,east_m,down_m,sigma_north_m,sigma_east_m"));
    double inside = 0;
    double count = 0;
    std::size_t row = 1;
    for (const StampedPose& truth : reference) {
      if (to_seconds(truth.time_ns - reference[0].time_ns) < after_s) continue;
      while (row + 1 < states.size() && std::stoll(states[row]) < truth.time_ns) ++row;
      std::istringstream fields(states[row]);
      std::array<double, 6> value{};
      for (double& field : value) (fields >> field).ignore();
      const Vec3& position = truth.T_world_body.translation;
      inside += std::abs(value[1] - position.x()) <= 3 * value[4] &&
                        std::abs(value[2] - position.y()) <= 3 * value[5]
                    ? 1
                    : 0;
      ++count;
    }
    return inside / count;
  }

  fs::path dive;
  TempDir out;
};

double mean_snapir_rmse(std::vector<std::string> options) {
  options.emplace_back("--odometry-only");
  double sum = 0;
  for (const std::string number : {"01", "02", "05", "07", "09", "13"}) {
    const Replayed replayed("snapir_" + number, options);
    const double rmse_m = replayed.horizontal_rmse("trajectory.tum");
    MESSAGE("snapir_", number, ": ", rmse_m, " m, within 3 sigma ", replayed.share_within_3_sigma(0));
    sum += rmse_m;
  }
  MESSAGE("mean: ", sum / 6, " m");
  return sum / 6;
}

}  // namespace

TEST_CASE("marina stays within 9 m and inside 3 sigma after GPS ends") {
  if (!has_shared_data()) return;
  const Replayed marina("marina", {});
  const double after_gps_m = marina.horizontal_rmse("trajectory.tum", {"--after", "900"});
  const double inside = marina.share_within_3_sigma(900);
  const double live_m = marina.horizontal_rmse("trajectory.tum");
  const double smoothed_m = marina.horizontal_rmse("smoothed.tum");
  MESSAGE("after GPS ", after_gps_m, " m, within 3 sigma ", inside, "; whole run ", live_m, " m, smoothed ",
          smoothed_m, " m");
  CHECK(after_gps_m <= 9);
  CHECK(inside >= 0.95);
  CHECK(smoothed_m <= live_m);
}

TEST_CASE("the snapir dives average at most 1.9 m") {
  if (!has_shared_data()) return;
  CHECK(mean_snapir_rmse({}) <= 1.9);
}

TEST_CASE("the snapir dives average at most 2.5 m without their attitude") {
  if (!has_shared_data()) return;
  CHECK(mean_snapir_rmse({"--without", "ahrs0"}) <= 2.5);
}

TEST_CASE("real recordings run without an IMU") {
  if (!has_shared_data()) return;
  const double marina_m =
      Replayed("marina", {"--without", "imu0"}).horizontal_rmse("trajectory.tum", {"--after", "900"});
  const double snapir_m = mean_snapir_rmse({"--without", "imu0"});
  const double park_m = Replayed("victoria_park", {"--without", "landmarks0"})
                            .horizontal_rmse("trajectory.tum", {"--align", "rigid"});
  MESSAGE("marina ", marina_m, " m, victoria_park ", park_m, " m");
  CHECK(marina_m <= 11.1);  // a plain EKF with the IMU
  CHECK(snapir_m <= 2.5);
  CHECK(park_m <= 1.05 * 93);  // dead reckoning
}

TEST_CASE("real landmarks with and without identities bound the drift") {
  if (!has_shared_data()) return;
  for (const auto& [name, most_live_m, most_smoothed_m] :
       {std::tuple("victoria_park", 5.0, 2.5), std::tuple("mrclam_6_3", 0.2, 0.15)}) {
    const Replayed dive(name, {});
    const double live_m = dive.horizontal_rmse("trajectory.tum", {"--align", "rigid"});
    const double smoothed_m = dive.horizontal_rmse("smoothed.tum", {"--align", "rigid"});
    const std::string label = name;
    MESSAGE(label, ": ", live_m, " m live, ", smoothed_m, " m smoothed");
    CHECK(live_m <= most_live_m);
    CHECK(smoothed_m <= most_smoothed_m);
  }
}

TEST_CASE("euroc_mh01 with stereo and IMU starts within a second and is within 8 mm") {
  if (!has_shared_data()) return;
  const Replayed euroc("euroc_mh01", {});
  const auto summary = nlohmann::json::parse(read_file(euroc.out / "summary.json"));
  CHECK(summary["sensors"]["imu0"]["used"] == 3630);
  CHECK(summary["valid_poses"] == summary["poses"]);
  const TimeNs first_imu_ns = std::stoll(lines_of(read_file(euroc.dive / "mav0/imu0/data.csv")).at(1));
  const double first_pose_s =
      to_seconds(read_tum(euroc.out / "trajectory.tum", {}).at(0).time_ns - first_imu_ns);
  const double live_m = euroc.aligned_rmse("trajectory.tum", "rigid");
  const double smoothed_m = euroc.aligned_rmse("smoothed.tum", "rigid");
  MESSAGE("first pose after ", first_pose_s, " s; RMSE ", live_m, " m, smoothed ", smoothed_m);
  CHECK(first_pose_s < 1);
  CHECK(live_m <= 0.008);
  CHECK(smoothed_m < live_m);
}

TEST_CASE("euroc_v101_sparse is within 10 cm once smoothed") {
  if (!has_shared_data()) return;
  const Replayed euroc("euroc_v101_sparse", {});
  const double smoothed_m = euroc.aligned_rmse("smoothed.tum", "rigid");
  const double live_m = euroc.aligned_rmse("trajectory.tum", "rigid");
  MESSAGE("RMSE ", live_m, " m, smoothed ", smoothed_m);
  CHECK(smoothed_m <= 0.10);
  CHECK(live_m <= 0.5);
}

TEST_CASE("haltbrekken is one track up to its break and invents no motion across it") {
  if (!has_shared_data()) return;
  const Replayed mud("haltbrekken", {});
  const auto summary = nlohmann::json::parse(read_file(mud.out / "summary.json"));
  // Frame n, counted from 0, has the stamp 1000 + n seconds. The images of 47 and 48 share nothing.
  const auto stamp_ns = [](int frame) { return to_ns(1000.0 + frame); };
  const nlohmann::json& stretches = summary["vision"]["stretches"];
  MESSAGE(stretches.dump(), summary["mapping"].dump(), summary["map"]["camera_points"].dump());
  REQUIRE(stretches.size() == 2);
  CHECK(stretches[0]["first_ns"] <= stamp_ns(13));
  CHECK(stretches[0]["last_ns"] == stamp_ns(47));
  CHECK(summary["mapping"]["median_tie_residual_m"] < 0.01);
  CHECK(summary["map"]["camera_points"] >= 10'000);
  check_contains(summary["warnings"].dump(), "1047.00 to 1048.00 s");

  std::map<TimeNs, Vec3> live;
  for (const StampedPose& pose : read_tum(mud.out / "trajectory.tum", {}))
    live[pose.time_ns] = pose.T_world_body.translation;
  // What remains is the last word on frame 47, which comes with the break.
  const auto step_m = [&](int to) { return (live.at(stamp_ns(to)) - live.at(stamp_ns(to - 1))).norm(); };
  CHECK(step_m(47) > 0.25);
  CHECK(step_m(48) < 0.1);
}

TEST_CASE("euroc_mh01 with the left camera alone is within 2 cm and has no scale") {
  if (!has_shared_data()) return;
  const Replayed euroc("euroc_mh01", {"--without", "cam1", "--without", "imu0", "--odometry-only"});
  const double rmse_m = euroc.aligned_rmse("trajectory.tum", "similarity");
  MESSAGE("RMSE ", rmse_m, " m");
  CHECK(rmse_m <= 0.02);
  CHECK(nlohmann::json::parse(read_file(euroc.out / "summary.json"))["valid_poses"] == 0);
}

TEST_CASE("euroc_mh01 without one camera or without the IMU keeps its scale") {
  if (!has_shared_data()) return;
  for (const std::string sensor : {"cam1", "imu0"}) {
    const double rmse_m = Replayed("euroc_mh01", {"--without", sensor, "--odometry-only"})
                              .aligned_rmse("trajectory.tum", "rigid");
    MESSAGE("RMSE without ", sensor, ": ", rmse_m, " m");
    CHECK(rmse_m <= 0.01);
  }
}

}  // namespace reckon::test
