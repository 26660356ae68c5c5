#include "recording/dive_folder.hpp"

#include <doctest/doctest.h>

#include "common/sample_table.hpp"
#include "recording/tum.hpp"
#include "support/dives.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

constexpr const char* kDepthSensor =
    "sensor_type: depth\nT_BS: {rows: 4, cols: 4, data: [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}\nsigma_m: "
    "0.1\n";

struct Reading {
  std::string depths;
  std::string warnings;
};

Reading read_depths(const fs::path& folder) {
  Reading reading;
  const WarningHandler warn = [&](const std::string& message) { reading.warnings += message + "\n"; };
  const auto rows = read_dive_rows(open_dive_folder(folder, {}, {}, warn), {warn});
  while (const auto row = rows->next()) {
    reading.depths += std::to_string(std::lround(to_row(row->measurement.sample)[0])) + " ";
  }
  return reading;
}

Reading read_table(const std::string& table) {
  const TempDir temp;
  write_file(temp / "depth0/sensor.yaml", kDepthSensor);
  write_file(temp / "depth0/data.csv", table);
  return read_depths(temp.path());
}

}  // namespace

TEST_CASE("a written dive reads back to the same bits") {
  using enum SensorType;
  Scenario scenario = random_scenario(1, {imu, gyro, ahrs, dvl, depth, fix}, 10);
  scenario.seabed_depth_m = 50;
  give_known_start(scenario);
  const Simulation simulation(scenario);
  const TempDir temp;
  write_dive(simulation, temp.path());
  const DiveFolder dive = open_dive_folder(temp.path(), {}, {}, {});
  CHECK(dive.rig.start.has_value());
  const auto rows = read_dive_rows(dive, {});
  for (const Measurement& written : measurements_of(simulation)) {
    const Measurement read = rows->next().value_or(Arrival()).measurement;
    REQUIRE(read.time_ns == written.time_ns);
    REQUIRE((to_row(read.sample) == to_row(written.sample)));
  }
  CHECK(!rows->next().has_value());
}

TEST_CASE("tables are read as editors save them") {
  for (const char* table :
       {"#timestamp_ns,depth_m\n1,10\n2,20\n3,30\n", "\xEF\xBB\xBF#t\r\n1,10\r\n2,20\r\n3,30\r\n",
        "timestamp_ns,depth_m\n\n 1 , 10 \n# a note\n2,+2e1\n3,30.0\n\n", "3,30\n1,10\n2,20\n"}) {
    const Reading reading = read_table(table);
    CHECK(reading.depths == "10 20 30 ");
    CHECK(reading.warnings.empty());
  }
}

TEST_CASE("a broken row is an error with file and line and cause") {
  const std::vector<std::array<std::string, 2>> rows = {
      {"2,abc", "depth_m must be a number, or nan if unknown, found 'abc'"},
      {"2,", "depth_m must be a number"},
      {"2", "expected 2 columns (timestamp_ns, depth_m), found 1"},
      {"2,1,5", "expected 2 columns"},
      {"2;1,5", "columns must be separated by commas"},
      {"2.5,1", "timestamp_ns must be a whole number of nanoseconds"},
      {"9000000000000000000,1", "timestamp_ns must be a whole number of nanoseconds"},
      {"2,1." + std::string(100'000, '0'), "depth_m must be a number"},
  };
  for (const auto& row : rows) {
    check_contains(input_error_of([&] { read_table("#t\n1,10\n" + row[0] + "\n3,30\n"); }),
                   "depth0/data.csv:3: " + row[1]);
  }
}

TEST_CASE("a table that would read as one comment is refused") {
  check_contains(input_error_of([] { read_table("#t\r1,10\r2,20\r"); }),
                 "data.csv:1: its lines end in CR alone");
}

TEST_CASE("a last row cut off by power loss is a warning") {
  for (const std::string& tail :
       {std::string("3"), std::string("3,"), std::string("3,-"), std::string(4096, '\0')}) {
    const Reading reading = read_table("1,10\n2,20\n" + tail);
    CHECK(reading.depths == "10 20 ");
    check_contains(reading.warnings, "data.csv:3: the last row is cut off");
  }
  const Reading whole = read_table("1,10\n2,20\n3,30");
  CHECK(whole.depths == "10 20 30 ");
  check_contains(whole.warnings, "data.csv:3: the last row has no line break");
}

TEST_CASE("a missing file is named") {
  const TempDir temp;
  const auto error = [&] { return input_error_of([&] { read_depths(temp / "dive"); }); };
  check_contains(error(), "dive: cannot read it as a dive folder");
  write_file(temp / "dive/notes/today.txt", "");
  check_contains(error(), "dive: it holds no sensor");
  write_file(temp / "dive/depth0/data.csv", "1,1\n");
  check_contains(error(), "depth0/sensor.yaml: cannot read it");
  write_file(temp / "dive/depth0/sensor.yaml", kDepthSensor);
  fs::remove(temp / "dive/depth0/data.csv");
  check_contains(error(), "depth0/data.csv: cannot read it");
}

TEST_CASE("EuRoC's layout opens and its ground truth is no sensor") {
  const TempDir temp;
  write_file(temp / "mav0/depth0/sensor.yaml", std::string("%YAML:1.0\n") + kDepthSensor);
  write_file(temp / "mav0/depth0/data.csv", "1,7\n");
  write_file(temp / "mav0/leica0/sensor.yaml", "sensor_type: position\n");
  write_file(temp / "mav0/state_groundtruth_estimate0/sensor.yaml", "sensor_type: visual-inertial\n");
  CHECK(read_depths(temp.path()).depths == "7 ");
  CHECK(read_depths(temp / "mav0").depths == "7 ");
}

TEST_CASE("a broken trajectory is named") {
  const TempDir temp;
  const auto error_for = [&](const std::string& line) {
    return input_error_of(
        [&] { (void)read_tum(write_file(temp / "a.tum", "5 0 0 0 0 0 0 1\n" + line + "\n"), {}); });
  };
  CHECK(error_for("6\t1  2 3 0 0 0 1") == "no error");
  check_contains(error_for("6 0 0 0"), "a.tum:2: expected 8 numbers");
  check_contains(error_for("6 nan 0 0 0 0 0 1"), "a.tum:2: expected a finite number");
  check_contains(error_for("4 0 0 0 0 0 0 1"), "a.tum:2: the time runs backwards");
}

}  // namespace reckon::test
