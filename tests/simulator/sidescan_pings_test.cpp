#include <map>
#include <numeric>
#include <utility>

#include "stage.hpp"

namespace reckon::test {
namespace {

constexpr double kEchoSampleM = 30.0 / 512;

/// A side-scan held 4 m over an even seabed, with no noise of any kind.
Scenario held_sidescan(const Vec3& rpy_rad = Vec3::Zero(), double duration_s = 0.1) {
  Scenario scenario = staged("sidescan_survey");
  for (const char* name : {"gyro0", "dvl0", "ahrs0", "depth0"}) scenario.remove(name);
  scenario.scene.reset();
  scenario.objects = {};
  scenario.path = {{{{0, 0, 12}, rpy_rad, 0, duration_s}}};
  scenario.rig.sensors[0].T_body_sensor = {};
  scenario.faults[0].sidescan = {
      .noise = 0, .surface_echo = 0, .speckle = false, .texture = 0, .ripple_height_m = 0};
  return scenario;
}

Ping first_ping(const Scenario& scenario) {
  return *Simulation(scenario).measurements()->next().value().ping;
}

double echo_at(const EchoLine& line, double range_m) {
  return line.samples.at(static_cast<std::size_t>(range_m / kEchoSampleM));
}

/// Beyond the transducer's ringing.
double first_echo_m(const EchoLine& line) {
  const auto first =
      std::find_if(line.samples.begin() + 8, line.samples.end(), [](int count) { return count > 0; });
  return (static_cast<double>(first - line.samples.begin()) + 0.5) * kEchoSampleM;
}

}  // namespace

TEST_CASE("the first echo is at the altitude within the fan and the seabed fades with range") {
  const Ping level = first_ping(held_sidescan());
  CHECK(level.is_sound());
  CHECK(level.port == level.starboard);
  CHECK(std::abs(first_echo_m(level.port) - 4) < kEchoSampleM);
  CHECK(echo_at(level.port, 7) > 2 * echo_at(level.port, 4.2));
  CHECK(echo_at(level.port, 7) > 10 * echo_at(level.port, 29.9));
  CHECK(echo_at(level.port, 29.9) > 200);
  CHECK(std::abs(first_echo_m(first_ping(held_sidescan({0, 0.5, 1})).port) - 4 / std::cos(0.5)) <
        kEchoSampleM);

  Scenario shallow = held_sidescan();
  shallow.path.waypoints[0].position_m.z() = 3;
  shallow.faults[0].sidescan.surface_echo = 0.03;
  CHECK(std::abs(first_echo_m(first_ping(shallow).starboard) - 3) < kEchoSampleM);
}

TEST_CASE("a roll to starboard turns that side's beam toward the near ground") {
  const Ping rolled = first_ping(held_sidescan({0.2, 0, 0}));
  CHECK(std::abs(first_echo_m(rolled.starboard) - 4) < kEchoSampleM);
  CHECK(echo_at(rolled.starboard, 5) > 1.5 * echo_at(rolled.port, 5));
  CHECK(echo_at(rolled.port, 25) > 1.5 * echo_at(rolled.starboard, 25));
}

TEST_CASE("a side-scan in the ground or on end hears only itself") {
  Scenario buried = held_sidescan();
  buried.path.waypoints[0].position_m.z() = 17;
  for (Scenario scenario : {buried, held_sidescan({0, kPi / 2, 0})}) {
    scenario.objects.listed = {{Vec2(0, 5)}};
    CHECK(first_echo_m(first_ping(scenario).starboard) > 30);
  }
}

TEST_CASE("an object has a highlight at its face and a shadow to where its tangent meets the seabed") {
  // Heading east, a hemisphere of 1 m radius lies 15 m to port.
  Scenario scenario = held_sidescan({0, 0, kPi / 2});
  const Ping bare = first_ping(scenario);
  scenario.objects.listed = {{Vec2(15, 0), 2}};
  const Ping ping = first_ping(scenario);
  CHECK(ping.starboard == bare.starboard);

  const double centre_m = std::hypot(15, 4);
  const double tangent_m = std::sqrt(square(centre_m) - 1);
  const double shadow_end_m = 4 / std::sin(std::atan2(4, 15) - std::asin(1 / centre_m));
  const auto gain_at = [&](double range_m) {
    return echo_at(ping.port, range_m) / echo_at(bare.port, range_m);
  };
  CHECK(gain_at(centre_m - 1.15) == doctest::Approx(1).epsilon(0.01));
  CHECK(gain_at(centre_m - 0.9) > 4);
  CHECK(gain_at(tangent_m + 0.15) < 0.25);
  CHECK(gain_at(shadow_end_m - 0.15) < 0.25);
  CHECK(gain_at(shadow_end_m + 0.15) == doctest::Approx(1).epsilon(0.01));
}

TEST_CASE("an object is heard along the track for its size and the beam's width") {
  Scenario scenario = held_sidescan();
  const Ping bare = first_ping(scenario);
  scenario.path = northward(12, 20);
  scenario.objects.listed = {{Vec2(5, 20), 1}};
  for (const double width_rad : {0.001, 0.05}) {
    scenario.rig.sensors[0].sidescan.beam_width_rad = width_rad;
    Eigen::AlignedBox1d north_m;
    for (const Arrival& arrival : arrivals_of(Simulation(scenario), "sidescan0")) {
      const auto is_alike = [](int a, int b) { return std::abs(a - b) <= 2; };
      if (std::ranges::equal(arrival.ping->starboard.samples, bare.starboard.samples, is_alike)) continue;
      north_m.extend(
          Eigen::Matrix<double, 1, 1>(0.5 * to_seconds(arrival.measurement.time_ns - stamp_at(0))));
    }
    CHECK(std::abs(north_m.center().x() - 5) < 0.05);
    CHECK(std::abs(north_m.sizes().x() - (1 + 20 * width_rad)) < 0.15);
  }
}

TEST_CASE("speckle is Rayleigh and new in each ping while the seabed's texture stays") {
  Scenario scenario = held_sidescan(Vec3::Zero(), 2);
  const Ping even = first_ping(scenario);
  scenario.faults[0].sidescan.texture = 0.4;
  const std::vector<Arrival> smooth = arrivals_of(Simulation(scenario), "sidescan0");
  REQUIRE(smooth.size() == 20);
  const EchoLine& ground = smooth.front().ping->port;
  CHECK(ground == smooth.back().ping->port);
  CHECK(ground != even.port);

  scenario.faults[0].sidescan.speckle = true;
  const std::vector<Arrival> speckled = arrivals_of(Simulation(scenario), "sidescan0");
  CHECK(speckled.front().ping->port != speckled.back().ping->port);
  std::vector<double> gains;
  for (const Arrival& arrival : speckled) {
    for (std::size_t k = 200; k < 512; ++k)
      gains.push_back(1.0 * arrival.ping->port.samples[k] / ground.samples[k]);
  }
  const auto count = static_cast<double>(gains.size());
  CHECK(std::abs(std::accumulate(gains.begin(), gains.end(), 0.0) / count - std::sqrt(kPi) / 2) < 0.02);
  CHECK(std::abs(std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0) / count - 1) < 0.04);
}

TEST_CASE("ripples band the echoes at their wavelength") {
  Scenario scenario = held_sidescan();
  const Ping even = first_ping(scenario);
  SidescanPlan& plan = scenario.faults[0].sidescan;
  plan.ripple_height_m = 0.03;
  plan.ripple_heading_rad = kPi / 2;
  // Some of the ground is bare, so the commonest distance between bands is taken over several places.
  std::map<int, int> distances;
  for (scenario.seed = 1; scenario.seed < 9; ++scenario.seed) {
    const Ping ping = first_ping(scenario);
    const auto is_bright = [&](int k) { return ping.port.samples[k] > 1.1 * even.port.samples[k]; };
    for (int k = 200, last = 0; k < 512; ++k) {
      if (is_bright(k) && !is_bright(k - 1)) ++distances[k - std::exchange(last, k)];
    }
  }
  REQUIRE(!distances.empty());
  const auto commonest =
      std::ranges::max_element(distances, {}, [](const auto& entry) { return entry.second; });
  CHECK(std::abs(commonest->first * kEchoSampleM - plan.ripple_wavelength_m) < 0.15);
}

}  // namespace reckon::test
