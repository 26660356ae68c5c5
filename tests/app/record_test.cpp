#include <doctest/doctest.h>

#include <csignal>

#include "ipc/sockets.hpp"
#include "recording/dive.hpp"
#include "recording/log_parts.hpp"
#include "recording/tum.hpp"
#include "schemas/pose_generated.h"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// Two devices, so that the order in which the filter takes measurements is up to the threads.
struct RecordedRun : Playback {
  RecordedRun(double duration_s, double speed) : Playback(usual_scenario(4, duration_s), speed) {
    fs::create_directory(temp / "second");
    for (const char* name : {"dvl1", "depth3"}) fs::rename(dive() / name, temp / "second" / name);
    write_file(vehicle_file(), read_file(vehicle_file()) +
                                   "  recording: {driver: dive_folder, path: second, speed: " +
                                   std::to_string(speed) + "}\nrecord: {folder: rec}  # as written\n");
  }

  [[nodiscard]] std::vector<std::string> command(const std::vector<std::string>& assignments = {}) const {
    std::vector<std::string> words = reckon_command({"run", vehicle_file()});
    for (const std::string& one : assignments) words.insert(words.end(), {"--set", one});
    return words;
  }
  void run(const std::vector<std::string>& assignments) const {
    const Finished finished = Process(command(assignments)).wait();
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
  }
  [[nodiscard]] fs::path folder() const { return temp / "rec"; }
  [[nodiscard]] std::vector<mcap::LoggedPose> poses() const {
    std::vector<mcap::LoggedPose> all;
    LogParts parts(find_log_parts(folder()), [](const std::string&) {});
    while (const auto entry = parts.next()) {
      if (const auto* pose = std::get_if<mcap::LoggedPose>(&*entry)) all.push_back(*pose);
    }
    return all;
  }
  [[nodiscard]] Finished replay(const fs::path& what, const std::vector<std::string>& more = {}) const {
    std::vector<std::string> words = {"replay", what, "-o", temp / "out", "--odometry-only"};
    words.insert(words.end(), more.begin(), more.end());
    return run_reckon(words);
  }
};

Finished read_with_mcap_core(const fs::path& file) {
  REQUIRE_MESSAGE(fs::exists(source_file("tests/mcap_reader/node_modules")),
                  "run npm ci in tests/mcap_reader");
  return Process({"node", source_file("tests/mcap_reader/check.js"), file}).wait();
}

nlohmann::json found_by_mcap_core(const fs::path& file) {
  const Finished finished = read_with_mcap_core(file);
  REQUIRE_MESSAGE(finished.status == 0, finished.err);
  return nlohmann::json::parse(finished.out);
}

}  // namespace

TEST_CASE("a replay of a recording gives the recorded poses bit for bit") {
  const RecordedRun run(40, 40);
  run.run({"record.max_file_mb=1", "filter.horizon_s=0.7", "dvl1.sigma_m_s=0.03"});
  CHECK(find_log_parts(run.folder()).size() > 2);
  const std::vector<mcap::LoggedPose> recorded = run.poses();
  REQUIRE(recorded.size() > 1000);

  const Dive dive = open_dive(run.folder(), {}, {});
  CHECK(dive.settings.horizon_s == 0.7);
  Measurements measurements;
  for (const auto rows = dive.read({}); const auto row = rows->next();)
    measurements.push_back(row->measurement);
  CHECK(measurements.size() == measurements_of(run.simulation).size());
  const Result replayed = estimate(dive.rig, measurements, dive.settings);
  REQUIRE(replayed.poses.size() == recorded.size());
  for (std::size_t k = 0; k < recorded.size(); ++k) {
    const Pose& pose = replayed.poses[k].T_world_body;
    REQUIRE(replayed.poses[k].time_ns == recorded[k].time_ns);
    REQUIRE((pose.translation == Vec3(recorded[k].position_m.data())));
    REQUIRE((pose.rotation.coeffs() == Quat(recorded[k].orientation_xyzw.data()).coeffs()));
  }

  // The same through the commands.
  reckon_ok({"convert", run.folder(), run.temp / "folder"});
  CHECK(run.replay(run.folder()).err.empty());
  const std::string trajectory = read_file(run.temp / "out/trajectory.tum");
  CHECK((trajectory == read_file(run.temp / "folder/recorded/poses.tum")));
  const auto smoothed = read_tum(run.temp / "folder/recorded/smoothed.tum", {});
  REQUIRE(smoothed.size() > 140);
  for (const StampedPose& pose : smoothed) {
    const Vec3 truth_m = run.simulation.truth(pose.time_ns).T_world_frame.translation;
    REQUIRE((pose.T_world_body.translation - truth_m).norm() < 1.5);
  }
  CHECK(read_file(run.temp / "folder/recorded/vehicle.yaml") == read_file(run.vehicle_file()));
  CHECK(open_dive(run.temp / "folder", {}, {}).settings.horizon_s == 0.7);
  check_contains(lines_of(read_file(run.temp / "folder/recorded/health.jsonl")).back(),
                 R"("state": "recording")");
  for (const auto& change : {std::vector<std::string>{"--without", "ahrs2"},
                             {"--set", "dvl1.sigma_m_s=0.3"},
                             {"--set", "outliers.reject=false", "--set", "filter.horizon_s=0.01"}}) {
    CHECK(run.replay(run.folder(), change).status == 0);
    CHECK((trajectory != read_file(run.temp / "out/trajectory.tum")));
  }
  check_contains(run.replay(run.folder(), {"--without", "dvl"}).err, "the nearest valid one is 'dvl1'");
  check_contains(run.replay(run.folder(), {"--set", "record.raw=false"}).err, "unknown section 'record'");
}

TEST_CASE("@mcap/core reads recordings and converted dives with their checksums and index") {
  const RecordedRun run(20, 100);
  run.run({});
  const fs::path part = find_log_parts(run.folder()).at(0);
  const nlohmann::json found = found_by_mcap_core(part);
  CHECK(found["chunks"] > 1);
  CHECK(found["topics"]["pose"]["messages"] == run.poses().size());
  CHECK(found["topics"]["health"]["messages"] >= 2);
  CHECK(found["topics"]["smoothed"]["messages"] > 70);
  CHECK(found["topics"]["raw/tape"]["schema"] == "reckon.msg.Raw");
  CHECK(found["topics"]["sensors/imu0"]["messages"] ==
        lines_of(read_file(run.dive() / "imu0/data.csv")).size() - 1);
  CHECK(found["attachments"]["dive/recorded/vehicle.yaml"] == read_file(run.vehicle_file()));
  CHECK(found["metadata"]["reckon"]["version"] == "1");
  CHECK(found["metadata"]["reckon"].contains("start_utc"));

  reckon_ok({"convert", run.dive(), run.temp / "dive.mcap"});
  CHECK(found_by_mcap_core(run.temp / "dive.mcap")["topics"]["sensors/imu0"] ==
        found["topics"]["sensors/imu0"]);

  // The checker can fail.
  std::string damaged = read_file(part);
  damaged[damaged.size() / 2] ^= 1;
  CHECK(read_with_mcap_core(write_file(run.temp / "damaged.mcap", damaged)).status != 0);
}

TEST_CASE("rotation and the quota keep the newest parts and each stands alone") {
  // Any faster, and a busy machine's recorder may drop so much that the quota is never reached.
  const RecordedRun run(60, 25);
  run.run({"record.max_file_mb=0.5", "record.quota_mb=1.2"});
  const std::vector<fs::path> parts = find_log_parts(run.folder());
  REQUIRE(parts.size() >= 2);
  CHECK(parts[0].filename() != "part-000001.mcap");
  std::uintmax_t bytes = 0;
  for (const fs::path& part : parts) {
    CHECK(fs::file_size(part) < 550'000);
    CHECK(!open_dive(part, {}, [](const std::string&) {}).rig.sensors.empty());
    bytes += fs::file_size(part);
  }
  CHECK(bytes <= 1'200'000);
  // The start pose belongs to the run's first measurement, which is gone.
  CHECK(!open_dive(run.folder(), {}, [](const std::string&) {}).rig.start);
  check_contains(run.replay(run.folder()).err, "measurements are not in it");

  run.run({});
  check_contains(run.replay(run.folder()).err, "it holds 2 runs");
  for (const fs::directory_entry& other : fs::directory_iterator(run.folder())) {
    if (other != parts[0].parent_path()) fs::copy(other.path() / "part-000001.mcap", parts[0].parent_path());
  }
  check_contains(run.replay(parts[0].parent_path()).err, "not of the same run");
}

TEST_CASE("what was published a second before kill -9 is in the recording") {
  const RecordedRun run(600, 1);
  Process service(run.command());
  const auto pose = nlohmann::json::parse(
      lines_of(reckon_ok({"echo", "pose", "--endpoint", run.endpoint(), "-n", "50", "--timeout", "30"}))
          .back());
  // A second by the service's own clock, which a busy machine holds back along with the recorder.
  Subscriber later(run.endpoint(), "pose");
  const auto seen_ns = pose["timestamp_ns"].get<TimeNs>();
  for (TimeNs now_ns = seen_ns; now_ns < seen_ns + 1'000'000'000;) {
    const auto message = later.receive(std::chrono::seconds(30)).value_or(std::vector<std::uint8_t>());
    REQUIRE(!message.empty());
    now_ns = msg::GetPose(message.data())->timestamp_ns();
  }
  service.signal(SIGKILL);
  CHECK(service.wait().status == -SIGKILL);
  const std::vector<mcap::LoggedPose> poses = run.poses();
  REQUIRE(!poses.empty());
  CHECK(poses.back().time_ns >= seen_ns);
  const Finished replayed = run.replay(run.folder());
  CHECK(replayed.status == 0);
  check_contains(replayed.err, "it was never closed");
}

TEST_CASE("the service outlives a disk that takes nothing and says so") {
  const RecordedRun run(600, 1);
  // Room for the log on standard error, and not for a part's heading.
  std::vector<std::string> command = run.command();
  command.insert(command.begin(), {"prlimit", "--fsize=2000"});
  Process service(command);
  Process echo(reckon_command({"echo", "health", "--endpoint", run.endpoint()}));
  for (const char* text : {R"("state": "failed")", R"("pose_valid": true)"}) {
    REQUIRE(eventually([&] { return echo.out().find(text) != std::string::npos; }));
  }
  service.signal(SIGTERM);
  const Finished finished = service.wait();
  CHECK(finished.status == 0);
  check_contains(finished.err, "not recording: File too large");
  CHECK(find_log_parts(run.folder()).empty());
}

}  // namespace reckon::test
