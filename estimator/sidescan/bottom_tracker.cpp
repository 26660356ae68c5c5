#include "estimator/sidescan/bottom_tracker.hpp"

#include <algorithm>
#include <numeric>

namespace reckon {
namespace {

constexpr std::size_t kLeastBottomSamples = 32;
constexpr std::size_t kMostBottomCells = 2048;
// Steps in the logarithm of the amplitude. Speckle's own standard deviation is 0.64.
constexpr double kLeastBottomStep = 0.6;
constexpr double kOnsetStep = 0.7;

constexpr double kMostClimbMS = 1.5;
constexpr double kBottomMemoryS = 2;
constexpr int kPingsToBelieveRival = 6;
constexpr double kBottomGain = 0.6;

/// The logarithm of each `stride` samples. It has a floor, as some sonars write the water column as zeros.
std::vector<float> levels_of(const std::vector<std::uint16_t>& samples, std::size_t stride) {
  std::vector<float> levels(samples.size() / stride);
  for (std::size_t k = 0; k < levels.size() * stride; ++k)
    levels[k / stride] += static_cast<float>(samples[k]);
  const float floor =
      0.5F + 0.01F * std::reduce(levels.begin(), levels.end()) / static_cast<float>(levels.size());
  for (float& level : levels) level = std::log(level + floor);
  return levels;
}

double tolerance_at(double altitude_m, const Ping& ping) {
  const double range_m = std::max(ping.port.range_m, ping.starboard.range_m);
  return 0.1 + 0.02 * altitude_m + 0.003 * range_m;
}

}  // namespace

std::optional<double> first_return_m(const EchoLine& line) {
  if (line.samples.size() < kLeastBottomSamples) return std::nullopt;
  const std::size_t stride = (line.samples.size() + kMostBottomCells - 1) / kMostBottomCells;
  std::vector<float> levels = levels_of(line.samples, stride);
  const std::size_t count = levels.size();
  std::vector<double> sums(count + 1);
  std::inclusive_scan(levels.begin(), levels.end(), sums.begin() + 1, std::plus(), 0.0);
  const auto mean = [&sums](std::size_t from, std::size_t to) {
    return (sums[to] - sums[from]) / static_cast<double>(to - from);
  };

  // Coarsely: where what follows exceeds all that came before by the most. A shadow's end does not, as there
  // is seabed before it.
  const std::size_t blank = count / 100 + 1;
  const std::size_t window = std::max<std::size_t>(count / 16, 8);
  std::size_t coarse = 0;
  double step = kLeastBottomStep;
  for (std::size_t k = blank + 4; k + window <= count; ++k) {
    // A mean of few samples is often low by chance.
    const double here = mean(k, k + window) - mean(blank, k) - 1.5 / std::sqrt(k - blank);
    if (here <= step) continue;
    step = here;
    coarse = k;
  }
  if (coarse == 0) return std::nullopt;

  // Finely: where the level leaves the water's. A beam that is weak downward makes that a small step.
  const auto quiet = levels.begin() + static_cast<std::ptrdiff_t>(blank + (coarse - blank) / 3);
  const auto half = static_cast<std::ptrdiff_t>((coarse - blank) / 4);
  std::nth_element(quiet, quiet + half, quiet + 2 * half);
  const double threshold = quiet[half] + std::min(kOnsetStep, step / 2);
  const auto excess = [&](std::size_t k) { return sums[k] - threshold * static_cast<double>(k); };
  std::size_t onset = blank + 1;
  for (std::size_t k = onset; k < coarse + window; ++k) onset = excess(k) < excess(onset) ? k : onset;
  // Strong echoes in the water outweigh the quiet after them, unless that is looked for.
  const std::size_t gap = window / 4;
  for (std::size_t k = onset; k + gap <= coarse; ++k) {
    if (mean(k, k + gap) < threshold - kOnsetStep / 2) onset = k + gap / 2;
  }
  for (std::size_t k = onset; k < coarse + window; ++k) onset = excess(k) < excess(onset) ? k : onset;
  // Noise that a sonar's gain raises with range has no step.
  const double before = mean(onset - std::min(window, onset - blank), onset);
  if (mean(onset, std::min(onset + window, count)) - before < kLeastBottomStep) return std::nullopt;
  return line.range_m * static_cast<double>(onset * stride) / static_cast<double>(line.samples.size());
}

std::optional<double> BottomTracker::add(TimeNs time_ns, const Ping& ping) {
  const double unseen_s = to_seconds(time_ns - seen_ns_);
  if (unseen_s > kBottomMemoryS || unseen_s < 0) altitude_m_.reset();
  const auto port_m = first_return_m(ping.port);
  const auto starboard_m = first_return_m(ping.starboard);
  const bool is_stated = ping.altitude_m > 0 && ping.altitude_m < kMaxEchoRangeM;
  if (!port_m && !starboard_m) return altitude_m_ || !is_stated ? altitude_m_ : ping.altitude_m;

  // Where the sides differ, one has met an object or a fish. With nothing else to go by, it is the nearer.
  const double one_m = port_m.value_or(starboard_m.value_or(0));
  const double other_m = starboard_m.value_or(one_m);
  const double expected_m = altitude_m_.value_or(is_stated ? ping.altitude_m : std::max(one_m, other_m));
  const double tolerance_m = tolerance_at(expected_m, ping);
  double found_m = std::abs(one_m - expected_m) < std::abs(other_m - expected_m) ? one_m : other_m;
  if (std::abs(one_m - other_m) < tolerance_m) found_m = (one_m + other_m) / 2;

  if (altitude_m_ && std::abs(found_m - expected_m) <= tolerance_m + kMostClimbMS * std::min(unseen_s, 0.3)) {
    found_m = expected_m + kBottomGain * (found_m - expected_m);
  } else if (altitude_m_) {
    rival_pings_ = std::abs(found_m - rival_m_) < 2 * tolerance_m ? rival_pings_ + 1 : 1;
    rival_m_ = found_m;
    if (rival_pings_ < kPingsToBelieveRival) return altitude_m_;
  }
  rival_pings_ = 0;
  seen_ns_ = time_ns;
  return altitude_m_ = found_m;
}

}  // namespace reckon
