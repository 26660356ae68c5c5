// Seeded dives of a board and two cameras, through the real timeline and pairers.

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <random>

#include "drivers/trigger/frame_pairer.hpp"
#include "drivers/trigger/pulse_timeline.hpp"

namespace reckon::trigger {
namespace {

/// Chances are for each pulse, and times in periods.
struct Troubles {
  double lost_frame = 0;
  double lost_report = 0;
  double power_cut = 0;
  double missed_trigger = 0;
  double counter_restart = 0;
  /// A transfer that takes up to four periods longer, and holds up those behind it.
  double stall = 0;
  double readout = 0.3;
  double jitter = 0.2;
  /// The least time between two arrivals, which sets how slowly a backlog drains.
  double spacing = 0.3;
};

struct PairingEvent {
  TimeNs time_ns = 0;
  /// −1 for a report.
  int camera = -1;
  std::uint64_t count = 0;
  /// Which of all the pulses that were ever fired.
  std::size_t pulse = 0;
  bridge::Report report{};
};

struct TriggeredDive {
  std::vector<PairingEvent> events;
  std::vector<TimeNs> pulses_ns;
  std::vector<std::uint32_t> counts;
};

TriggeredDive make_dive(const Troubles& troubles, unsigned seed) {
  std::mt19937 random(seed);
  const auto uniform = [&] { return static_cast<double>(random()) / 0x1p32; };
  const std::uint32_t period_us = std::array{100'000, 50'000, 33'332}[seed % 3];
  const double period_s = 1e-6 * period_us * (0.995 + 0.01 * uniform());

  TriggeredDive dive;
  bridge::Report report{1, 0, 0, period_us};
  std::array<std::uint64_t, 2> counts{random(), 0};
  std::array<double, 2> arrived_s{};
  double time_s = 1000;
  for (std::size_t pulse = 0; pulse < 2000; ++pulse) {
    time_s += period_s;
    report.advance();
    dive.pulses_ns.push_back(to_ns(time_s));
    dive.counts.push_back(report.count);
    for (const int camera : {0, 1}) {
      if (uniform() < troubles.missed_trigger) continue;
      counts[camera] = uniform() < troubles.counter_restart ? 0 : counts[camera] + 1;
      if (uniform() < troubles.lost_frame) continue;
      const double late =
          troubles.readout + troubles.jitter * uniform() + (uniform() < troubles.stall ? 4 * uniform() : 0);
      arrived_s[camera] = std::max(time_s + late * period_s, arrived_s[camera] + troubles.spacing * period_s);
      dive.events.push_back({to_ns(arrived_s[camera]), camera, counts[camera], pulse});
    }
    if (uniform() < troubles.power_cut) {
      // It fired, and died before it could tell.
      time_s += 2 * uniform();
      report = {static_cast<std::uint16_t>(report.session + 1), 0, 0, period_us};
    } else if (uniform() >= troubles.lost_report) {
      dive.events.push_back({to_ns(time_s + 0.005 * uniform()), -1, 0, pulse, report});
    }
  }
  std::ranges::stable_sort(dive.events, {}, &PairingEvent::time_ns);
  return dive;
}

struct PairingScore {
  std::size_t delivered = 0;
  std::size_t judged = 0;
  std::size_t paired = 0;
  std::size_t wrong = 0;
};

void score_dive(const TriggeredDive& dive, PairingScore& score) {
  PulseFeed feed;
  PulseTimeline timeline(feed);
  SpscRing<Pulse>& ring = feed.subscribe(0);
  std::array<FramePairer, 2> pairers;
  std::map<std::size_t, Pulse> stamps;
  const auto judge = [&](TimeNs now_ns) {
    for (FramePairer& pairer : pairers) {
      while (const auto verdict = pairer.next(now_ns)) {
        ++score.judged;
        if (!verdict->pulse) continue;
        const Pulse& pulse = *verdict->pulse;
        const Pulse& partner = stamps.try_emplace(verdict->tag, pulse).first->second;
        const bool right = static_cast<std::uint32_t>(pulse.number) == dive.counts[verdict->tag] &&
                           std::abs(pulse.time_ns - dive.pulses_ns[verdict->tag]) < 10'000'000 &&
                           pulse.number == partner.number && pulse.time_ns == partner.time_ns;
        ++(right ? score.paired : score.wrong);
      }
    }
  };
  for (const PairingEvent& event : dive.events) {
    if (event.camera >= 0) {
      pairers[event.camera].add_frame(event.pulse, event.count, event.time_ns);
      ++score.delivered;
    } else {
      timeline.add(event.report, event.time_ns);
    }
    for (; ring.front() != nullptr; ring.pop()) {
      for (FramePairer& pairer : pairers) pairer.add_pulse(*ring.front());
    }
    judge(event.time_ns);
  }
  judge(kMaxTimeNs);
}

/// Returns the share of the delivered frames that were paired.
double check_never_wrong(const Troubles& troubles) {
  PairingScore score;
  for (unsigned seed = 0; seed < 60; ++seed) score_dive(make_dive(troubles, seed), score);
  CHECK(score.wrong == 0);
  CHECK(score.judged == score.delivered);
  const double share = static_cast<double>(score.paired) / static_cast<double>(score.delivered);
  MESSAGE("paired ", 100 * share, " % of ", score.delivered);
  return share;
}

}  // namespace

TEST_CASE("no pair is mismatched with 5 % of frames lost") {
  CHECK(check_never_wrong({.lost_frame = 0.05}) > 0.998);
}

TEST_CASE("no pair is mismatched when reports and the board's power are lost too") {
  CHECK(check_never_wrong({.lost_frame = 0.05, .lost_report = 0.05, .power_cut = 0.002}) > 0.99);
}

TEST_CASE("no pair is mismatched when cameras miss triggers and restart their counts") {
  CHECK(check_never_wrong({.missed_trigger = 0.05, .counter_restart = 0.002}) > 0.88);
}

TEST_CASE("frames that come whole periods late keep their own pulses") {
  CHECK(check_never_wrong({.lost_frame = 0.05, .stall = 0.02}) > 0.99);
}

TEST_CASE("a backlog that drains slowly is not taken for a missed trigger") {
  CHECK(check_never_wrong({.stall = 0.005, .readout = 0.5, .jitter = 0.1, .spacing = 0.95}) > 0.7);
}

TEST_CASE("no pair is mismatched with every trouble at once") {
  CHECK(check_never_wrong({0.05, 0.05, 0.002, 0.01, 0.002, 0.01}) > 0.95);
}

TEST_CASE("frames that always come just before the next pulse are dropped and not guessed") {
  CHECK(check_never_wrong({.readout = 0.82, .jitter = 0.02}) < 0.05);
}

TEST_CASE("a frame from noise on the trigger's wire is dropped and pairing resumes") {
  constexpr TimeNs kPeriodNs = 50'000'000;
  FramePairer pairer;
  std::vector<std::uint64_t> numbers;
  std::uint64_t count = 0;
  const auto add_frame = [&](TimeNs time_ns) {
    pairer.add_frame(0, ++count, time_ns);
    while (const auto verdict = pairer.next(time_ns))
      numbers.push_back(verdict->pulse.value_or(Pulse{}).number);
  };
  for (TimeNs number = 1; number <= 12; ++number) {
    pairer.add_pulse({static_cast<std::uint64_t>(number), number * kPeriodNs, kPeriodNs});
    add_frame(number * kPeriodNs + 10'000'000);
    if (number == 6) add_frame(number * kPeriodNs + 35'000'000);
  }
  CHECK(numbers == std::vector<std::uint64_t>{0, 2, 3, 4, 5, 6, 0, 0, 8, 9, 10, 11, 12});
}

}  // namespace reckon::trigger
