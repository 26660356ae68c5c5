#include "drivers/clock/clock_map.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <functional>
#include <random>

namespace reckon::test {
namespace {

constexpr TimeNs kHostStartNs = 7'000'000'000'000;

struct Errors {
  double least_s = 1e9;
  double most_s = -1e9;
};

/// The mapped less the true time from `from_s` on, over 300 s with arrivals up to 5 ms late.
Errors map_errors(
    ClockMap& map, double rate_hz, double from_s, unsigned seed,
    const std::function<double(double)>& device_s,
    const std::function<double(double)>& stall_s = [](double) { return 0.0; }) {
  std::mt19937 random(seed);
  Errors errors;
  TimeNs last_ns = kNever;
  TimeNs arrival_ns = 0;
  for (int k = 0; k < 300 * rate_hz; ++k) {
    const double time_s = k / rate_hz;
    const double jitter_s = 0.005 * static_cast<double>(random()) / std::mt19937::max();
    arrival_ns = std::max(arrival_ns + 1000, kHostStartNs + to_ns(time_s + jitter_s + stall_s(time_s)));
    const TimeNs mapped_ns = map.map(to_ns(device_s(time_s)), arrival_ns);
    REQUIRE(mapped_ns > last_ns);
    REQUIRE(mapped_ns <= arrival_ns);
    last_ns = mapped_ns;
    if (time_s < from_s) continue;
    errors.least_s = std::min(errors.least_s, to_seconds(mapped_ns - kHostStartNs) - time_s);
    errors.most_s = std::max(errors.most_s, to_seconds(mapped_ns - kHostStartNs) - time_s);
  }
  return errors;
}

void check_within_half_a_millisecond(const Errors& errors) {
  CHECK(errors.most_s - errors.least_s < 0.5e-3);
  CHECK(std::abs(errors.most_s) < 0.5e-3);
}

}  // namespace

TEST_CASE("with 5 ms of jitter and 100 ppm of drift mapped stamps vary by under 0.5 ms") {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    const double drift = seed % 2 == 0 ? 100e-6 : -100e-6;
    for (const auto& [rate_hz, settled_s] :
         {std::pair(200.0, 2.0), std::pair(100.0, 5.0), std::pair(15.0, 40.0)}) {
      ClockMap map;
      check_within_half_a_millisecond(
          map_errors(map, rate_hz, settled_s, seed, [=](double t) { return 1234 + t * (1 + drift); }));
      CHECK(std::abs(map.drift_ppm() - 1e6 * drift) < 5);
      CHECK(map.restarts() == 0);
    }
  }
}

TEST_CASE("a clock that wraps is followed without a restart") {
  ClockMap map(to_ns(70));
  check_within_half_a_millisecond(
      map_errors(map, 100, 5, 1, [](double t) { return std::fmod(t * 1.0001 + 60, 70); }));
  CHECK(map.restarts() == 0);
}

TEST_CASE("a clock that restarts or steps is picked up again") {
  for (const double step_s : {-100.0, -0.3, 0.2, 3600.0}) {
    for (const TimeNs wrap_ns : {TimeNs{0}, to_ns(604'800)}) {
      ClockMap map(wrap_ns);
      const auto device_s = [=](double t) { return t * 1.0001 + (t >= 100 ? step_s : 0); };
      check_within_half_a_millisecond(map_errors(map, 100, 108, 1, device_s));
      CHECK(map.restarts() == 1);
    }
  }
}

TEST_CASE("a stall of the link and the burst after it move no stamp") {
  ClockMap map;
  const auto stall_s = [](double t) { return t >= 100 && t < 101.5 ? 101.5 - t : 0; };
  check_within_half_a_millisecond(map_errors(
      map, 100, 5, 1, [](double t) { return t; }, stall_s));
  CHECK(map.restarts() == 0);
}

TEST_CASE("a resonator that is half a per cent off is followed") {
  for (const double rate : {0.995, 1.005}) {
    ClockMap map;
    const Errors errors = map_errors(map, 15, 40, 1, [=](double t) { return t * rate; });
    check_within_half_a_millisecond(errors);
  }
}

}  // namespace reckon::test
