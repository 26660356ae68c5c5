#include "drivers/trigger/frame_pairer.hpp"

#include <algorithm>

namespace reckon::trigger {
namespace {

// In periods. A pulse's time may be a little late, so a frame may seem to come just before it.
constexpr double kEarliestPhase = -0.1;
/// A frame that is later is too near the next pulse to found a lead on.
constexpr double kLatestTrustedPhase = 0.7;
constexpr double kMostPhaseSpread = 0.25;
/// Frames that are catching up come out of a backlog, and may all be a period late.
constexpr double kMostCatchingUp = 0.05;
constexpr double kNoticeableGain = 0.015;
constexpr std::size_t kFramesToAgree = 5;

constexpr TimeNs kLeastWaitNs = 600'000'000;

}  // namespace

void FramePairer::add_pulse(const Pulse& pulse) {
  pulses_[pulse_count_++ % kHistory] = pulse;
}

void FramePairer::add_frame(std::size_t tag, std::uint64_t count, TimeNs latest_ns) {
  waiting_.at(waiting_count_++) = {tag, count, latest_ns};
}

std::optional<FramePairer::Verdict> FramePairer::next(TimeNs now_ns) {
  if (waiting_count_ == 0) return std::nullopt;
  Sightings sightings;
  for (std::size_t k = 0; k < waiting_count_; ++k) {
    const auto& seen = sightings[k] = sight(waiting_[k]);
    if (!seen || !lead_) continue;
    if (seen->lead == *lead_) return pair_oldest();
    // No lateness explains a smaller lead: the camera has fired by itself, or the lead was wrong.
    if (static_cast<std::int64_t>(seen->lead - *lead_) < 0) lead_.reset();
  }
  for (std::size_t first = 0; first + kFramesToAgree <= waiting_count_; ++first) {
    if (!agree(sightings, first)) continue;
    if (first == 0) lead_ = sightings[0]->lead;
    // Even the first that agrees is in doubt: it looks the same if it was late, and the next was missed.
    return release_oldest(std::nullopt);
  }
  const TimeNs period_ns = pulse_count_ > 0 ? recent(0).period_ns : 0;
  const TimeNs patience_ns = std::max(kLeastWaitNs, static_cast<TimeNs>(kCapacity) * period_ns);
  if (waiting_count_ == kCapacity || now_ns - waiting_[0].latest_ns > patience_ns)
    return release_oldest(std::nullopt);
  return std::nullopt;
}

std::optional<FramePairer::Sighting> FramePairer::sight(const Waiting& frame) const {
  for (std::size_t age = 0; age < std::min(pulse_count_, kHistory); ++age) {
    const Pulse& pulse = recent(age);
    const double phase = to_seconds(frame.latest_ns - pulse.time_ns) / to_seconds(pulse.period_ns);
    if (phase < kEarliestPhase) continue;
    if (phase >= 1 + kEarliestPhase) break;  // It may be of a pulse that has not been reported.
    return Sighting{pulse.number - frame.count, phase};
  }
  return std::nullopt;
}

bool FramePairer::agree(const Sightings& sightings, std::size_t first) {
  std::array<double, kFramesToAgree> phases{};
  std::size_t gains = 0;
  for (std::size_t k = 0; k < kFramesToAgree; ++k) {
    const auto& seen = sightings[first + k];
    if (!seen || seen->lead != sightings[first]->lead) return false;
    phases[k] = seen->phase;
    if (k > 0 && phases[k - 1] - phases[k] > kNoticeableGain) ++gains;
  }
  const auto range = std::ranges::minmax(phases);
  return range.max <= kLatestTrustedPhase && range.max - range.min <= kMostPhaseSpread &&
         phases.front() - phases.back() <= kMostCatchingUp && gains <= kFramesToAgree / 2;
}

FramePairer::Verdict FramePairer::pair_oldest() {
  const std::uint64_t number = waiting_[0].count + *lead_;
  for (std::size_t age = 0; age < std::min(pulse_count_, kHistory) && number > last_paired_; ++age) {
    if (recent(age).number != number) continue;
    last_paired_ = number;
    return release_oldest(recent(age));
  }
  return release_oldest(std::nullopt);
}

FramePairer::Verdict FramePairer::release_oldest(const std::optional<Pulse>& pulse) {
  const Verdict verdict{waiting_[0].tag, pulse};
  std::shift_left(waiting_.begin(), waiting_.end(), 1);
  --waiting_count_;
  return verdict;
}

}  // namespace reckon::trigger
