// Real recordings.
#include <complex>
#include <sstream>

#include "drivers/teledyne/binary_formats.hpp"
#include "rig.hpp"

namespace reckon::test {
namespace {

using Row = std::map<std::string, std::string>;

std::string recording(const std::string& name) {
  return read_file(shared_folder() / "data/captures/teledyne-rdi" / name);
}

std::optional<Capture> capture_of(const std::string& bytes) {
  return checked_driver(dvl_setup("")).read_capture(bytes_of(bytes));
}

std::vector<Measurement> measurements_of(const std::string& name) {
  return capture_of(recording(name)).value_or(Capture{}).measurements;
}

std::vector<Row> expected_rows(const std::string& name) {
  const std::vector<std::string> lines = lines_of(recording(name + ".expected.csv"));
  std::vector<Row> rows(lines.size() - 1);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    std::istringstream names(lines[0]), values(lines[k + 1]);
    for (std::string column; std::getline(names, column, ',');) std::getline(values, rows[k][column], ',');
  }
  return rows;
}

double number(const Row& row, const std::string& column) {
  return std::stod(row.at(column));
}

TimeNs rtc_ns(const Row& row) {
  std::tm time{};
  const char* rest = ::strptime(row.at("rtc").c_str(), "%Y-%m-%dT%H:%M:%S", &time);
  return ::timegm(&time) * 1'000'000'000 + to_ns(std::stod(rest));
}

/// North, east and down.
Triple in_world(const DvlSample& dvl, const AttitudeSample& attitude) {
  const auto [roll, pitch, yaw] = attitude.rpy_rad;
  const auto [x, y, z] = dvl.velocity_m_s;
  const auto yz = std::complex(y, z) * std::polar(1.0, roll);
  const auto zx = std::complex(yz.imag(), x) * std::polar(1.0, pitch);
  const auto xy = std::complex(zx.imag(), yz.real()) * std::polar(1.0, yaw);
  return {xy.real(), xy.imag(), zx.real()};
}

void check_wire_values(const teledyne::Ensemble& ensemble, const Row& row) {
  const Triple attitude = {number(row, "roll_cdeg") * kDegree / 100,
                           number(row, "pitch_cdeg") * kDegree / 100,
                           number(row, "heading_cdeg") * kDegree / 100};
  CHECK(distance(ensemble.attitude_rad.value_or(Triple{9, 9, 9}), attitude) < 1e-9);
  CHECK(ensemble.sound_speed_m_s == number(row, "sound_speed_ms"));
  CHECK(static_cast<int>(ensemble.coordinates) == std::stoi(row.at("ex_byte")) / 8);
  const auto raw = [](double value, double none) { return std::isnan(value) ? none : std::round(value); };
  for (std::size_t k = 0; k < 4; ++k) {
    const std::string beam = std::to_string(k + 1);
    CHECK(raw(-1000 * ensemble.velocity_m_s[k], -32768) == number(row, "v" + beam + "_mms"));
    CHECK(raw(100 * ensemble.range_m[k], 0) == number(row, "range" + beam + "_cm"));
  }
}

TEST_CASE("recordings decode to their expected values however they are split") {
  if (!has_shared_data()) return;
  const std::map<std::string, long> locked = {{"NE051400.PD0", 163},
                                              {"adcp_auv_51.pd0", 51},
                                              {"vmdas02_os.ENR", 689},
                                              {"winriver01.PD0", 262},
                                              {"winriver02.PD0", 75}};
  for (const auto& entry : locked) {
    const std::string& name = entry.first;
    CAPTURE(name);
    const std::string bytes = recording(name);
    const std::vector<Row> rows = expected_rows(name);
    std::vector<Measurement> dvl = measurements_of(name);
    std::erase_if(dvl, [](const Measurement& measurement) { return measurement.sensor != 0; });
    const auto velocities = samples_in<DvlSample>(dvl);
    REQUIRE(velocities.size() == rows.size());
    CHECK(std::ranges::count_if(velocities, &DvlSample::valid) == entry.second);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Bytes frame =
          bytes_of(bytes).subspan(std::stoul(rows[k].at("offset")), std::stoul(rows[k].at("length")));
      check_wire_values(teledyne::decode_pd0(frame, {}).value_or(teledyne::Ensemble{}), rows[k]);
      CHECK(dvl[k].time_ns == rtc_ns(rows[k]));
    }

    for (const std::size_t most : {1, 61, 40'000}) {
      Listener listener;
      in_pieces(bytes_of(bytes), most, 1, [&listener](Bytes piece) { listener.hear(piece); });
      CHECK(listener.protocol->status().bad_frames == 0);
      CHECK(std::ranges::equal(listener.velocities(), velocities, [](const DvlSample& a, const DvlSample& b) {
        return a.valid == b.valid &&
               (!a.valid || (a.velocity_m_s == b.velocity_m_s && a.altitude_m == b.altitude_m));
      }));
    }
  }
}

TEST_CASE("the boat's track follows its GPS fixes") {
  if (!has_shared_data()) return;
  const std::vector<Row> rows = expected_rows("winriver02.PD0");
  const auto measurements = measurements_of("winriver02.PD0");
  const auto velocities = samples_in<DvlSample>(measurements);
  const auto attitudes = samples_in<AttitudeSample>(measurements);
  REQUIRE(attitudes.size() == rows.size());
  // North + i east. The fixes without a break are the first fifty.
  std::vector<std::complex<double>> track, fixes;
  std::complex<double> position, mean_track, mean_fix;
  for (std::size_t k = 0; k < rows.size() && !rows[k].at("gga_lat_deg").empty(); ++k) {
    const Triple v = in_world(velocities[k], attitudes[k]);
    if (k > 0) position += std::complex(v[0], v[1]) * to_seconds(rtc_ns(rows[k]) - rtc_ns(rows[k - 1]));
    mean_track += track.emplace_back(position);
    mean_fix +=
        fixes.emplace_back(111'130 * number(rows[k], "gga_lat_deg"), 78'960 * number(rows[k], "gga_lon_deg"));
  }
  REQUIRE(track.size() == 50);
  std::complex<double> fit;
  double spread = 0;
  for (std::size_t k = 0; k < track.size(); ++k) {
    fit += (fixes[k] - mean_fix / 50.0) * std::conj(track[k] - mean_track / 50.0);
    spread += std::norm(track[k] - mean_track / 50.0);
  }
  CHECK(std::abs(std::arg(fit) / kDegree + 25.7) < 0.5);  // Its compass was not corrected.
  CHECK(std::abs(std::abs(fit) / spread - 1.029) < 0.01);
}

TEST_CASE("the AUV cruises along its hull and sinks as its altitude falls") {
  if (!has_shared_data()) return;
  const auto measurements = measurements_of("adcp_auv_51.pd0");
  const auto velocities = samples_in<DvlSample>(measurements);
  const auto attitudes = samples_in<AttitudeSample>(measurements);
  REQUIRE(attitudes.size() == 51);
  // Beam 3 points 45° to starboard. Half of these ensembles claim to look up, and some pitch down by 23°.
  for (std::size_t k = 30; k < 51; ++k) CHECK(distance(velocities[k].velocity_m_s, {1.36, -1.36, 0}) < 0.25);
  double sunk_m = 0;
  for (std::size_t k = 31; k < 35; ++k) sunk_m += 2.01 * in_world(velocities[k], attitudes[k])[2];
  const double nearer_m = (velocities[30].altitude_m - velocities[34].altitude_m) * std::cos(23 * kDegree);
  CHECK(nearer_m > 5);
  CHECK(std::abs(sunk_m / nearer_m - 1) < 0.15);

  // Nose down, the beams on the bow's side are the short ones: the sensor's tilts must say the same.
  const Row diving = expected_rows("adcp_auv_51.pd0").at(32);
  const auto tilt_rad = [&diving](const char* first, const char* second) {
    const double a = number(diving, first), b = number(diving, second);
    return std::atan((a - b) / (a + b) / std::tan(30 * kDegree));
  };
  CHECK(std::abs(attitudes[32].rpy_rad[0] - tilt_rad("range1_cm", "range2_cm")) < 4 * kDegree);
  CHECK(std::abs(attitudes[32].rpy_rad[1] - tilt_rad("range3_cm", "range4_cm")) < 4 * kDegree);
}

TEST_CASE("the glider flies nose first out of earth coordinates") {
  if (!has_shared_data()) return;
  Triple sum{};
  for (const DvlSample& dvl : samples_in<DvlSample>(measurements_of("NE051400.PD0"))) {
    for (std::size_t k = 0; k < 3 && dvl.valid; ++k) sum[k] += dvl.velocity_m_s[k] / 163;
  }
  CHECK(distance(sum, {0.27, 0, 0}) < 0.1);
}

TEST_CASE("the ship steams toward beam 3 out of beam coordinates") {
  if (!has_shared_data()) return;
  const DvlSample steaming = samples_in<DvlSample>(measurements_of("vmdas02_os.ENR")).at(345);
  CHECK(distance(steaming.velocity_m_s, {5.157, 0.062, 0.016}) < 0.001);
}

TEST_CASE("ensembles are found among other content") {
  if (!has_shared_data()) return;
  const std::string bytes = recording("RDI_7f79.000");
  const Capture capture = capture_of(bytes).value_or(Capture{});
  const auto velocities = samples_in<DvlSample>(capture.measurements);
  CHECK(velocities.size() == 60);
  CHECK(std::ranges::none_of(velocities, &DvlSample::valid));
  CHECK(std::abs(samples_in<AttitudeSample>(capture.measurements).at(0).rpy_rad[0]) > 3.1);  // It looks up.
  check_contains(capture.warnings.at(0), "skipped 10280 bytes");
  for (const std::size_t most : {1, 100, 50'000}) {
    Listener listener("looking: up");
    in_pieces(bytes_of(bytes), most, 2, [&listener](Bytes piece) { listener.hear(piece); });
    CHECK(listener.velocities().size() == 60);
  }
}

TEST_CASE("a capture's times rise through a clock that goes back") {
  if (!has_shared_data()) return;
  const std::string once = recording("adcp_auv_51.pd0");
  const Capture capture = capture_of(once + once.substr(once.size() - 432) + once).value_or(Capture{});
  std::vector<TimeNs> times;
  for (const Measurement& measurement : capture.measurements) {
    if (measurement.sensor == 0) times.push_back(measurement.time_ns);
  }
  REQUIRE(times.size() == 103);
  CHECK(std::ranges::adjacent_find(times, std::greater_equal<>()) == times.end());
  CHECK(times[102] - times[52] == times[50] - times[0]);
  check_contains(capture.warnings.at(0), "2 ensembles");
}

TEST_CASE("other files are no PD0 capture") {
  CHECK(!capture_of(""));
  CHECK(!capture_of(std::string(5000, '\x7F')));
  if (!has_shared_data()) return;
  CHECK(!capture_of("\x89MCAP0\r\n" + recording("adcp_auv_51.pd0")));
  for (const auto& entry : fs::recursive_directory_iterator(shared_folder() / "data/captures")) {
    const bool is_other =
        entry.path().parent_path().filename() != "teledyne-rdi" || entry.path().extension() == ".csv";
    if (entry.is_regular_file() && is_other) CHECK(!capture_of(read_file(entry.path())));
  }
}

}  // namespace
}  // namespace reckon::test
