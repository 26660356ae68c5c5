#include "drivers/imagenex/emulator.hpp"

#include <deque>
#include <random>

#include "drivers/imagenex/reply.hpp"

namespace reckon::imagenex {
namespace {

/// With the sound's travel, this gives a real head's 95 pings a second at 6 m.
constexpr double kStepTimeS = 0.0025;
/// A dive's range counts for longer than the slowest turn takes.
constexpr double kRangeLifeS = 10;
constexpr std::size_t kMaxWaitingCommands = 16;

int within_turn(int position) {
  return (position % kPositionsPerTurn + kPositionsPerTurn) % kPositionsPerTurn;
}

/// A return's shape, by samples from its range: half height there, a flat top and a tail.
double return_shape(double samples) {
  return samples < 2 ? std::clamp((samples + 1) / 2, 0.0, 1.0) : std::exp((2 - samples) / 1.5);
}

class HeadEmulator : public Emulator {
 public:
  explicit HeadEmulator(const Settings& settings) : settings_(settings) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    position_ = kCentrePosition;
    clockwise_ = true;
    connected(now_ns, port);
  }

  void connected(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    last_bytes_ = {};
    pings_.clear();
  }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& /*port*/) override {
    for (const std::uint8_t byte : bytes) {
      std::shift_left(last_bytes_.begin(), last_bytes_.end(), 1);
      last_bytes_.back() = byte;
      const auto command = decode_command(last_bytes_);
      if (!command || pings_.size() == kMaxWaitingCommands) continue;
      const TimeNs start_ns = pings_.empty() ? now_ns : pings_.back().end_ns;
      const double travel_s = 2 * range_of_code_m(command->range_code).value_or(0) / kAssumedSoundSpeedMS;
      pings_.push_back({start_ns + to_ns(kStepTimeS + travel_s), ping(*command, now_ns)});
    }
  }

  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& /*port*/) override {
    const auto* sample = std::get_if<ProfilerSample>(&arrival.measurement.sample);
    if (sample == nullptr) return;
    const double steps = (sample->angle_rad - settings_.zero_angle_rad) / settings_.position_step_rad;
    if (!std::isfinite(steps)) return;
    const auto position = static_cast<int>(std::lround(std::fmod(steps, kPositionsPerTurn)));
    scene_[within_turn(kCentrePosition + position)] = {now_ns, sample->range_m / settings_.range_scale};
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    for (; !pings_.empty() && pings_.front().end_ns <= now_ns; pings_.pop_front())
      port.send(pings_.front().reply);
    return pings_.empty() ? kMaxTimeNs : pings_.front().end_ns;
  }

 private:
  struct Ping {
    TimeNs end_ns;
    std::vector<std::uint8_t> reply;
  };
  struct Sighting {
    TimeNs time_ns = kNever;
    double range_m = NAN;
  };

  std::vector<std::uint8_t> ping(const Command& command, TimeNs now_ns) {
    const auto scale = range_of_code_m(command.range_code);
    std::uint8_t errors = scale ? 0 : kRangeError;
    if (command.frequency < 80 || command.frequency > 120) errors |= kFrequencyError;
    if (errors == 0) step(command);

    const double full_scale_m = scale.value_or(1);
    const double range_m = errors == 0 ? range_ahead_m(now_ns) : NAN;
    const auto echo = command.profile_only ? std::vector<std::uint8_t>() : echo_of(range_m, full_scale_m);
    Reply reply{.kind = command.profile_only ? 'P' : 'M',
                .status = settings_.reordered(errors == 0 ? kAccepted : errors),
                .position = position_,
                .clockwise = clockwise_,
                .range_code = command.range_code,
                .echo = echo};
    if (range_m >= command.min_range_cm / 100.0 && range_m <= full_scale_m) {
      const double counted_m = range_m - profile_offset_m(settings_.profile_unit, full_scale_m);
      reply.profile_range =
          static_cast<int>(std::lround(std::max(counted_m, 0.0) / profile_step_m(settings_.profile_unit)));
    }
    return encode(reply);
  }

  void step(const Command& command) {
    if (command.reverse) clockwise_ = !clockwise_;
    const int centre = 10 * command.sector_centre;
    const int reach = 5 * command.sector_width;
    const int offset = within_turn(position_ - centre + kCentrePosition) - kCentrePosition;
    const auto next = [&] { return offset + (clockwise_ ? command.step : -command.step); };
    if (reach >= kCentrePosition) {
      position_ = within_turn(centre + next());
      return;
    }
    if (std::abs(next()) > reach) clockwise_ = next() < 0;
    position_ = within_turn(centre + std::clamp(next(), -reach, reach));
  }

  /// The dive's latest range within half a step, or failing that within about 1° or 2°.
  [[nodiscard]] double range_ahead_m(TimeNs now_ns) const {
    for (const int reach : {1, 3, 7}) {
      Sighting latest;
      for (int offset = -reach; offset <= reach; ++offset) {
        const Sighting& sighting = scene_[within_turn(position_ + offset)];
        if (sighting.time_ns > latest.time_ns) latest = sighting;
      }
      if (to_seconds(now_ns - latest.time_ns) < kRangeLifeS) return latest.range_m;
    }
    return NAN;
  }

  std::vector<std::uint8_t> echo_of(double range_m, double full_scale_m) {
    std::vector<std::uint8_t> echo(k831L.imx_samples);
    const double sample_m = full_scale_m / static_cast<double>(echo.size());
    for (std::size_t k = 0; k < echo.size(); ++k) {
      const double at_m = static_cast<double>(k + 1) * sample_m;
      const double ringing = 700 * std::exp(-at_m / 0.015);
      const double noise = (3 + 2 * at_m) * static_cast<double>(random_() % 1000) / 1000;
      double level = ringing + noise;
      if (range_m > 0) {
        level += 200 * return_shape((at_m - range_m) / sample_m);
        level += 90 * return_shape((at_m - 2 * range_m) / sample_m);
      }
      echo[k] = static_cast<std::uint8_t>(std::min(level, 255.0));
    }
    return echo;
  }

  Settings settings_;
  CommandBytes last_bytes_{};
  std::deque<Ping> pings_;
  int position_ = kCentrePosition;
  bool clockwise_ = true;
  std::array<Sighting, kPositionsPerTurn> scene_{};
  std::minstd_rand random_;
};

}  // namespace

std::unique_ptr<Emulator> make_head_emulator(const Settings& settings) {
  return std::make_unique<HeadEmulator>(settings);
}

}  // namespace reckon::imagenex
