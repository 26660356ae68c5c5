#include <doctest/doctest.h>

#include <csignal>

#include "app/service/devices.hpp"
#include "app/telemetry/outputs.hpp"
#include "app/telemetry/settings.hpp"
#include "common/host_clock.hpp"
#include "recording/image_decoder.hpp"
#include "recording/log_parts.hpp"
#include "recording/tum.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"
#include "support/sighted_dives.hpp"
#include "support/stereo_scenario.hpp"
#include "telemetry/modem.hpp"
#include "telemetry/relay.hpp"
#include "telemetry/watcher.hpp"

namespace reckon::test {
namespace {

using PosesByTime = std::map<TimeNs, Vec3>;

struct PoseKeeper : Output {
  explicit PoseKeeper(PosesByTime& into) : poses(into) {}
  void on_pose(const NumberedPose& pose) override {
    poses[pose.estimate.time_ns] = pose.estimate.T_world_body.translation;
  }
  void on_health(const FilterHealth& /*health*/, Bytes /*encoded*/) override {}
  void run(const std::stop_token& /*stop*/) override {}

  PosesByTime& poses;
};

/// The service in this process. `poses` may be read once it has stopped.
struct Tethered {
  Tethered(const Playback& playback, const std::vector<std::string>& assignments)
      : service(open_vehicle(playback.vehicle_file(), assignments, {}), [](const std::string&) {}) {
    add_telemetry_and_acoustic(service, [](const std::string&) {});
    service.add(std::make_unique<PoseKeeper>(poses));
    service.start();
  }

  PosesByTime poses;
  Service service;
};

/// From a depth of 30 m, 20 m over the seabed.
Scenario over_seabed(double duration_s) {
  Scenario scenario = usual_scenario(3, duration_s);
  scenario.seabed_depth_m = 50;
  return scenario;
}

std::string tether_of(const Playback& playback) {
  return "ipc://" + (playback.temp / "tether").string();
}

PosesByTime replayed(const fs::path& dive, const fs::path& out) {
  reckon_ok({"replay", dive, "-o", out});
  PosesByTime poses;
  for (const StampedPose& pose : read_tum(out / "trajectory.tum", {}))
    poses[pose.time_ns] = pose.T_world_body.translation;
  return poses;
}

}  // namespace

TEST_CASE(
    "a tether of 10 kbit/s that is then cut changes nothing on board and the track is whole afterwards") {
  const double speed = is_thorough() ? 1 : 12;
  const double cut_s = is_thorough() ? 60 : 6;
  const Playback playback(usual_scenario(3, 100), speed);
  Tethered alone(playback, {"tape.speed=1000", "service.publish=" + playback.endpoint() + "-alone"});
  REQUIRE(eventually([&] { return alone.service.finished(); }));
  alone.service.stop();

  telemetry::make_keys(playback.temp.path(), "station");
  Relay relay(playback.temp / "relay", playback.temp / "tether", 10'000);
  Tethered vehicle(playback, {"telemetry.listen=" + tether_of(playback),
                              "telemetry.key=" + (playback.temp / "vehicle.key").string()});
  Watcher watcher(relay.endpoint(), telemetry::read_keys(playback.temp / "station.key"));
  REQUIRE(watcher.until(
      [&] { return watcher.track.size() >= 20 && !watcher.healths.empty() && !watcher.poses.empty(); }));

  relay.cut();
  const TimeNs cut_ns = host_now_ns();
  REQUIRE(watcher.until([&] {
    return to_seconds(host_now_ns() - cut_ns) > cut_s &&
           watcher.client.status().state == telemetry::LinkState::lost;
  }));
  const std::size_t before = watcher.track.size();
  CHECK(watcher.command({.kind = CommandKind::zero_depth}).outcome == telemetry::Outcome::refused);
  relay.mend();
  const TimeNs mended_ns = host_now_ns();
  REQUIRE(watcher.until([&] { return watcher.track.size() > before + 110; }));
  MESSAGE("110 points more ", to_seconds(host_now_ns() - mended_ns), " s after the mending");
  const TimeNs last_ns = alone.poses.rbegin()->first;
  REQUIRE(watcher.until([&] { return to_seconds(last_ns - watcher.track.back().time_ns) < 0.6; }));
  REQUIRE(watcher.until([&] { return vehicle.service.finished(); }));
  vehicle.service.stop();

  CHECK(vehicle.poses.size() > 5000);
  CHECK((vehicle.poses == alone.poses));
  CHECK(watcher.hellos.size() == 1);
  CHECK(watcher.track.size() == watcher.next_track_point);
  TimeNs previous_ns = alone.poses.begin()->first;
  for (const telemetry::TrackPoint& point : watcher.track) {
    CHECK(to_seconds(point.time_ns - std::exchange(previous_ns, point.time_ns)) < 0.6);
    CHECK((Vec3(point.position_m.data()) - alone.poses.at(point.time_ns)).norm() < 0.01);
  }
  CHECK(watcher.health().poses_dropped() == 0);
}

TEST_CASE("each command takes effect and a replay of the recording does the same") {
  const Playback playback(over_seabed(300), 4);
  Tethered vehicle(playback, {"telemetry.listen=" + tether_of(playback),
                              "record.folder=" + (playback.temp / "rec").string()});
  Watcher watcher(tether_of(playback));
  REQUIRE(watcher.until([&] { return watcher.track.size() > 6 && !watcher.healths.empty(); }));
  const auto apply = [&](const telemetry::Command& command, const std::function<bool()>& effect) {
    CHECK(!effect());
    const telemetry::Acknowledgement answer = watcher.command(command);
    REQUIRE_MESSAGE(answer.outcome == telemetry::Outcome::applied, answer.reason);
    REQUIRE(watcher.until(effect));
  };
  const auto is_near = [&](const Vec2& place_m) {
    return (Vec2(watcher.poses.back().position_m.data()) - place_m).norm() < 50;
  };
  const auto dvl = [&] {
    return watcher.health().sensors()->Get(vehicle.service.rig().find("dvl1").value_or(0));
  };
  const auto recorder = [&] { return watcher.health().record()->state(); };

  CHECK(std::abs(watcher.poses.back().altitude_m.value_or(0) - 20) < 3);
  REQUIRE(watcher.until([&] { return !watcher.map.empty(); }));
  CHECK(std::abs(watcher.map[0][2] - 50) < 0.5);
  check_contains(watcher.command({CommandKind::sensor_off, "dvl"}).reason, "dvl1");
  check_contains(watcher.command({.kind = CommandKind::set_position, .north_m = NAN}).reason, "100 km");
  check_contains(watcher.command({.kind = CommandKind::set_position, .sigma_m = 0}).reason, "sigma");
  check_contains(watcher.command({.kind = CommandKind::give_fix, .place = {89, 0}}).reason,
                 "check the signs");
  check_contains(watcher.command({static_cast<CommandKind>(99)}).reason, "no such command");

  apply({.kind = CommandKind::set_position, .north_m = 1000, .east_m = -500}, [&] {
    return is_near({1000, -500});
  });
  const Geodetic place = to_geodetic(playback.simulation.rig().origin.value_or(Geodetic()), {-700, 800});
  apply({.kind = CommandKind::give_fix, .place = {place.latitude_deg, place.longitude_deg}}, [&] {
    return is_near({-700, 800});
  });
  apply({CommandKind::zero_depth}, [&] { return std::abs(watcher.poses.back().position_m[2]) < 10; });
  apply({CommandKind::sensor_off, "dvl1"}, [&] { return dvl()->switched_off(); });
  CHECK(dvl()->condition() == msg::Condition::unused);
  apply({CommandKind::sensor_on, "dvl1"}, [&] { return dvl()->condition() == msg::Condition::ok; });
  CHECK(dvl()->dropped() > 0);
  apply({CommandKind::stop_recording}, [&] { return recorder() == msg::RecordState::stopped; });
  apply({CommandKind::start_recording}, [&] { return recorder() == msg::RecordState::recording; });
  std::jthread stopper([&] { vehicle.service.stop(); });
  CHECK(watcher.until([&] { return watcher.health().stopping(); }));
  stopper.join();

  const std::vector<fs::path> parts = find_log_parts(playback.temp / "rec");
  REQUIRE(parts.size() == 2);
  const PosesByTime again = replayed(parts[0], playback.temp / "out");
  CHECK(again.rbegin()->second.x() < -600);
  double worst_m = 0;
  for (const auto& [time_ns, position_m] : again)
    worst_m = std::max(worst_m, (position_m - vehicle.poses.at(time_ns)).norm());
  CHECK(worst_m < 2e-6);
  const StampedPose smoothed = read_tum(playback.temp / "out/smoothed.tum", {}).back();
  CHECK((smoothed.T_world_body.translation - again.rbegin()->second).norm() < 0.5);

  reckon_ok({"convert", parts[0], playback.temp / "folder"});
  CHECK(lines_of(read_file(playback.temp / "folder/commands.csv")).size() == 7);
  reckon_ok({"convert", playback.temp / "folder", playback.temp / "again.mcap"});
  CHECK((replayed(playback.temp / "again.mcap", playback.temp / "out").rbegin()->second -
         again.rbegin()->second)
            .norm() < 0.01);
  const Finished whole =
      run_reckon({"replay", playback.temp / "rec", "-o", playback.temp / "out", "--odometry-only"});
  CHECK(whole.status == 0);
  check_contains(whole.err, "measurements are missing");
}

TEST_CASE("a station gets the camera's thumbnail with its features and points of the seabed") {
  const Playback playback(stereo_scenario(3, false), 1);
  const Tethered vehicle(playback, {"telemetry.listen=" + tether_of(playback),
                                    "telemetry.thumbnail_width=100", "telemetry.thumbnail_period_s=0.1"});
  Watcher watcher(tether_of(playback));
  REQUIRE(watcher.until([&] { return !watcher.thumbnails.empty() && watcher.map.size() >= 5; }));
  const telemetry::Thumbnail& thumbnail = watcher.thumbnails.back();
  CHECK(thumbnail.camera == "cam0");
  Frame decoded;
  const Frame file{.format = PixelFormat::jpeg, .size = thumbnail.jpeg.size(), .buffer = thumbnail.jpeg};
  CHECK(ImageDecoder(ImageDecoder::Channels::grey).decode(file, decoded).empty());
  CHECK(std::pair(decoded.width, decoded.height) == std::pair(80, 60));
  CHECK(thumbnail.features_px.size() > 20);
  for (const auto& [u, v] : thumbnail.features_px) CHECK((u > -1 && u < 80 && v > -1 && v < 60));
  // Without a depth sensor, depth counts from the first pose.
  for (const auto& point : watcher.map) CHECK(std::abs(point[2] - 2) < 0.2);
  check_contains(watcher.command({CommandKind::sensor_off, "cam1"}).reason, "with the first");
  check_contains(watcher.command({CommandKind::start_recording}).reason, "no folder");
}

TEST_CASE("beyond loopback the link needs keys or takes no commands") {
  const auto settings_of = [](const std::string& text) {
    return read_telemetry_settings(YamlValue::parse(text, "test", "telemetry")).link;
  };
  const auto error_of = [&](const std::string& text) { return input_error_of([&] { settings_of(text); }); };
  CHECK(settings_of("{}").accepts_commands);
  CHECK(!settings_of("{commands: false}").accepts_commands);
  // These are only read, and never bound.
  for (const std::string host : {"0.0.0.0", "*", "eth0", "127.example.org"}) {
    const std::string listen = "{listen: ['ipc://a', 'tcp://" + host + ":7421']";
    check_contains(error_of(listen + "}"), "reckon keys");
    CHECK(!settings_of(listen + ", open_to_all: true}").accepts_commands);
    check_contains(error_of(listen + ", open_to_all: true, commands: true}"), "they need 'key'");
  }
  const TempDir temp;
  reckon_ok({"keys", temp.path()});
  CHECK(
      settings_of("{listen: 'tcp://*:7421', key: " + (temp / "vehicle.key").string() + "}").accepts_commands);
  CHECK(run_reckon({"keys", temp.path()}).status == 2);
  check_contains(error_of("{budget_kbit: 10}"), "budget_kbit_s");
}

TEST_CASE("the program sends the acoustic status over a serial line and over UDP") {
  const Playback playback(over_seabed(60), 2);
  for (const Modem::Kind kind : {Modem::Kind::serial, Modem::Kind::udp}) {
    Modem modem(kind);
    Process program(reckon_command({"run", playback.vehicle_file(), "--set", "acoustic.link=" + modem.link(),
                                    "--set", "acoustic.period_s=0.1", "--set", "acoustic.id=9"}));
    const telemetry::AcousticStatus status = modem.valid_status();
    CHECK(status.vehicle == 9);
    CHECK(std::abs(status.depth_m - 30) < 3);
    CHECK(std::abs(status.altitude_m.value_or(0) - 20) < 3);
    CHECK(to_north_east(playback.simulation.rig().origin.value_or(Geodetic()),
                        {status.geodetic.value_or(telemetry::LatLon()).latitude_deg,
                         status.geodetic.value_or(telemetry::LatLon()).longitude_deg})
              .norm() < 20);
    program.signal(SIGTERM);
    CHECK(program.wait().status == 0);
  }
}

}  // namespace reckon::test
