#include <doctest/doctest.h>
#include <fcntl.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <set>

#include "drivers/link/descriptor.hpp"
#include "station/describe.hpp"
#include "station/fleet.hpp"
#include "station/guard.hpp"
#include "station/recorded_vehicle.hpp"
#include "support/process.hpp"

namespace reckon::station {
namespace {

constexpr std::size_t kTrackColumns = 8;

/// A batch without its two leading numbers.
std::vector<double> values_of(const std::optional<std::string>& batch) {
  std::vector<double> values;
  const std::string bytes = batch.value_or("");
  for (std::size_t at = 2 * sizeof(double); at < bytes.size(); at += sizeof(double))
    values.push_back(load<double>(bytes_of(bytes), at));
  return values;
}

std::vector<double> track_column(const Source& source, std::size_t column) {
  const std::vector<double> values = values_of(source.batch("track", 0, 0));
  std::vector<double> taken;
  for (std::size_t at = column; at < values.size(); at += kTrackColumns) taken.push_back(values[at]);
  return taken;
}

double pose_age_s(const Source& source, double now_s, double at_s = 0) {
  return source.state(now_s, at_s).at("pose").at("age_s").get<double>();
}

}  // namespace

TEST_CASE("a full table thins evenly, and tells its readers to begin again") {
  Table table(1, 4);
  for (const double value : {0, 1, 2, 3}) table.add({value});
  CHECK(values_of(table.batch(0, 3)) == std::vector<double>{3});
  for (int value = 4; value <= 13; ++value) table.add({static_cast<double>(value)});
  CHECK(values_of(table.batch(0, 3)) == std::vector<double>{0, 4, 8, 12});
  CHECK(values_of(table.batch(table.edition(), 4)).empty());
}

TEST_CASE("a pose is as old as its making, though it was queued or repeated") {
  LiveVehicle vehicle("", "somewhere", nullptr);
  vehicle.receive(telemetry::PoseReport{to_ns(500)}, 10);
  CHECK(pose_age_s(vehicle, 10.5) == doctest::Approx(0.5));
  vehicle.receive(telemetry::PoseReport{to_ns(500)}, 14);
  CHECK(pose_age_s(vehicle, 14) == doctest::Approx(4));
  vehicle.receive(telemetry::PoseReport{to_ns(501)}, 19);
  CHECK(pose_age_s(vehicle, 19) == doctest::Approx(8).epsilon(0.01));
  // Ten hours on, by a clock that is 100 ppm slow.
  vehicle.receive(telemetry::PoseReport{to_ns(500 + 36'000 - 3.6)}, 10 + 36'000);
  CHECK(pose_age_s(vehicle, 10 + 36'000) < 0.01);
}

TEST_CASE("a vehicle that restarts keeps its track, with a break, and is fresh on its new clock") {
  LiveVehicle vehicle("", "somewhere", nullptr);
  vehicle.receive(telemetry::Hello{"Eel\xff", 1}, 0);
  vehicle.receive(telemetry::TrackRun{0, {{to_ns(498)}, {to_ns(499)}}, 2}, 10);
  vehicle.receive(telemetry::PoseReport{to_ns(500)}, 10);
  vehicle.receive(telemetry::MapRun{0, {{1, 2, 3}}, 1}, 10);
  CHECK(values_of(vehicle.batch("map", 0, 0)) == std::vector<double>{1, 2, 3});
  test::check_contains(json_text(vehicle.state(10, 0)), "Eel\uFFFD");

  vehicle.receive(telemetry::Hello{"Eel", 2}, 60);
  vehicle.receive(telemetry::PoseReport{to_ns(5)}, 60);
  vehicle.receive(telemetry::TrackRun{0, {{to_ns(4)}}, 1}, 60);
  // The vehicle no longer held the points between.
  vehicle.receive(telemetry::TrackRun{7, {{to_ns(6)}}, 8}, 61);
  CHECK(track_column(vehicle, 0) == std::vector<double>{8, 9, 59, 61});
  CHECK(track_column(vehicle, kTrackColumns - 1) == std::vector<double>{1, 1, 2, 3});
  CHECK(values_of(vehicle.batch("map", 0, 0)).empty());
  CHECK(pose_age_s(vehicle, 61) == doctest::Approx(1));
}

TEST_CASE("a recording shows the pose of the time asked for, and its age within a gap") {
  RecordedVehicle vehicle("dive", "somewhere");
  for (const double time_s : {100, 101, 102, 130}) vehicle.add_pose({to_ns(time_s), 0, true, {time_s, 0, 0}});
  CHECK(vehicle.state(0, 1.5).at("pose").at("position_m").at(0).get<double>() == 101);
  CHECK(pose_age_s(vehicle, 0, 20) > 17);
  CHECK(pose_age_s(vehicle, 0, HUGE_VAL) == 0);
  CHECK(track_column(vehicle, kTrackColumns - 1) == std::vector<double>{0, 0, 0, 1});
}

TEST_CASE("a timeline past its budget still spans all of its time") {
  Timeline timeline(1, 100);
  for (int time_s = 0; time_s <= 1000; ++time_s) timeline.add(time_s, std::vector<std::uint8_t>(10));
  std::set<const Timeline::Entry*> kept;
  for (int time_s = 0; time_s <= 1000; ++time_s) {
    const Timeline::Entry* entry = timeline.at(time_s);
    REQUIRE(entry != nullptr);
    CHECK(time_s - entry->time_s < 200);
    kept.insert(entry);
  }
  CHECK(kept.size() <= 10);
}

TEST_CASE("beyond loopback a station answers to any numeric address, and to no unknown name") {
  CHECK(Guard{true}.objection({"192.0.2.1:7480"}));
  CHECK_FALSE(Guard{false}.objection({"192.0.2.1:7480"}));
  CHECK(Guard{false}.objection({"other.test:7480"}));
  CHECK(Guard{false}.objection({""}));
}

TEST_CASE("a status on a serial port adds its vehicle, and a missing port is told") {
  const Descriptor modem(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK));
  REQUIRE(::unlockpt(modem.get()) == 0);
  const test::TempDir folder;
  Fleet fleet({});
  fleet.listen_to_modem(folder / "modem");
  REQUIRE(test::eventually([&] { return fleet.state(0, 0).at("problems").size() == 1; }));

  std::filesystem::create_symlink(::ptsname(modem.get()), folder / "modem");
  const auto bytes = telemetry::encode({.vehicle = 3, .has_pose = true, .north_m = 12, .depth_m = 40});
  REQUIRE(test::eventually(
      [&] { return ::write(modem.get(), bytes.data(), bytes.size()) > 0 && fleet.vehicle(0); }));
  const Json state = fleet.state(0, 0);
  CHECK(state.at("problems").empty());
  CHECK(state.at("vehicles").at(0).at("name").get<std::string>() == "Acoustic 3");
  CHECK(state.at("vehicles").at(0).at("acoustic").at("pose").at("position_m").dump() == "[12.0,0.0,40.0]");
  CHECK_FALSE(fleet.vehicle(0)->send({}));
}

}  // namespace reckon::station
