#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "support/dives.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// The survey scenario, simulated into temp/dive.
struct Survey {
  Survey() { reckon_ok({"simulate", source_file("config/scenarios/survey.yaml"), "-o", dive}); }

  [[nodiscard]] fs::path replay(const std::string& name, std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {"replay", dive, "-o", temp / name});
    reckon_ok(options);
    return temp / name;
  }

  TempDir temp;
  fs::path dive = temp / "dive";
};

nlohmann::json summary_in(const fs::path& out) {
  return nlohmann::json::parse(read_file(out / "summary.json"));
}

bool same_file(const fs::path& first, const fs::path& second, const char* name) {
  return read_file(first / name) == read_file(second / name);
}

}  // namespace

TEST_CASE("replay writes its outputs and repeats byte for byte with or without the reference") {
  const Survey survey;
  const fs::path first = survey.replay("first");
  fs::remove(survey.dive / "reference.tum");
  const fs::path second = survey.replay("second");
  for (const char* name : {"trajectory.tum", "state.csv", "smoothed.tum"})
    CHECK(same_file(first, second, name));

  const nlohmann::json summary = summary_in(first);
  const std::vector<std::string> states = lines_of(read_file(first / "state.csv"));
  CHECK(states.size() == summary["poses"].get<std::size_t>() + 1);
  CHECK(std::ranges::count(states.front(), ',') == std::ranges::count(states.back(), ','));
  check_contains(states.front(), "sigma_north_m,sigma_east_m,sigma_down_m");
  CHECK(summary["sensors"]["dvl0"]["dropped"] >= 75);
  CHECK(summary["sensors"]["dvl0"]["rejected"] > 5);
  CHECK(summary["calibration"]["ahrs0"]["heading_offset_rad"]["sigma"] < 0.02);
  CHECK(summary["stage_times_s"]["smooth"] > 0);
  CHECK(summary["peak_memory_mb"] > 1);
  CHECK(summary["horizontal_error"]["trajectory"]["rmse_m"] < 1.5);
  CHECK(summary["horizontal_error"]["smoothed"]["rmse_m"] <
        summary["horizontal_error"]["trajectory"]["rmse_m"]);
  const std::string report = read_file(first / "report.html");
  for (const char* part : {"The track from above", "class='doubt' points", "Depth", "timeline", "x (m/s)"})
    check_contains(report, part);

  const fs::path quick = survey.replay("second", {"--odometry-only"});
  CHECK(same_file(first, quick, "trajectory.tum"));
  CHECK(!fs::exists(quick / "smoothed.tum"));
  CHECK(!fs::exists(quick / "report.html"));
}

TEST_CASE("cutting a dive short changes no earlier pose") {
  const Survey survey;
  const fs::path whole = survey.replay("whole", {"--odometry-only"});
  for (const TimeNs end_ns : {1'257'130'000'000, 1'030'010'000'000, 1'001'600'000'000}) {
    for (const char* sensor : {"imu0", "dvl0", "ahrs0", "depth0", "fix0"}) {
      std::string kept;
      for (const std::string& line : lines_of(read_file(survey.dive / sensor / "data.csv"))) {
        if (line[0] == '#' || std::stoll(line) <= end_ns) kept += line + "\n";
      }
      write_file(survey.dive / sensor / "data.csv", kept);
    }
    const fs::path cut = survey.replay("cut", {"--odometry-only"});
    for (const char* name : {"trajectory.tum", "state.csv"})
      CHECK(read_file(whole / name).starts_with(read_file(cut / name)));
    CHECK(std::stoll(lines_of(read_file(cut / "state.csv")).back()) == end_ns);
  }
}

TEST_CASE("--without and --set change what is fused") {
  const Survey survey;
  const nlohmann::json summary =
      summary_in(survey.replay("out", {"--odometry-only", "--without", "fix0", "--without", "ahrs0", "--set",
                                       "outliers.reject=false"}));
  CHECK(summary["sensors"].size() == 3);
  CHECK(summary["left_out"].size() == 2);
  CHECK(summary["sensors"]["dvl0"]["rejected"] == 0);
}

TEST_CASE("bad input exits with 2 and leaves earlier results alone") {
  const Survey survey;
  const fs::path out = survey.replay("out", {"--odometry-only"});
  const std::string before = read_file(out / "trajectory.tum");
  const auto check_refused = [](const std::vector<std::string>& arguments, const std::string& message) {
    const Finished finished = run_reckon(arguments);
    CHECK(finished.status == 2);
    check_contains(finished.err, message);
  };
  check_refused({}, "Subcommands");
  check_refused({"replay", survey.dive}, "--out is required");
  check_refused({"replay", survey.dive, "-o", out, "--without", "dvl"}, "the nearest valid one is 'dvl0'");
  check_refused({"replay", survey.dive, "-o", out / "state.csv"}, "cannot make this folder");
  check_refused({"simulate", source_file("config/scenarios/survey.yaml"), "-o", out}, "not a simulated dive");
  check_refused({"echo", "poses"}, "the nearest valid one is 'pose'");
  check_refused({"run", survey.temp / "none.yaml"}, "none.yaml: cannot read it");

  const fs::path table = survey.dive / "depth0/data.csv";
  write_file(table, replaced(read_file(table), "\n1400", "\nx1400"));
  check_refused({"replay", survey.dive, "-o", out}, "depth0/data.csv:2002: timestamp_ns must be");
  CHECK((read_file(out / "trajectory.tum") == before));
  CHECK(std::distance(fs::directory_iterator(out), {}) == 3);
}

TEST_CASE("names with markup stay text in the report and the summary") {
  const std::string name = "<img src=x onerror=alert(1)>\"'&";
  Scenario scenario = usual_scenario(1, 10);
  scenario.rig.sensors[kDvl].name = name;
  const TempDir temp;
  write_dive(Simulation(scenario), temp / "<b>dive");
  reckon_ok({"replay", temp / "<b>dive", "-o", temp / "out"});
  const std::string report = read_file(temp / "out/report.html");
  CHECK(report.find("<img") == std::string::npos);
  CHECK(report.find("<b>") == std::string::npos);
  check_contains(report, "&#60;img src=x onerror=alert(1)&#62;&#34;&#39;&#38;");
  CHECK(summary_in(temp / "out")["sensors"].contains(name));
}

TEST_CASE("on a terminal replay shows a progress bar") {
  const Survey survey;
  const Finished finished = Process({"/usr/bin/python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])",
                                     reckon_command({})[0], "replay", survey.dive, "-o", survey.temp / "out"})
                                .wait();
  check_contains(finished.out, "filtering  [####################");
  check_contains(finished.out, "smoothing  [");
}

}  // namespace reckon::test
