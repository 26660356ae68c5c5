#include "drivers/imagenex/echo_picker.hpp"

#include <cmath>

#include "drivers/imagenex/reply.hpp"

namespace reckon::imagenex {
namespace {

constexpr std::size_t kNoiseWindow = 32;
constexpr std::size_t kLeastNoiseWindow = 8;
/// Speckle cuts holes into a return. One that is longer than this ends it.
constexpr std::size_t kLongestHole = 2;
/// A return this loud, against the loudest, may be the first. Fainter ones are silt and bubbles.
constexpr double kLoudShare = 0.7;

struct EchoReturn {
  /// Of its leading edge, in samples from the transducer.
  double place = 0;
  int peak = 0;
  int energy = 0;
  std::size_t end = 0;
};

int median_level(Bytes samples) {
  if (samples.size() < kLeastNoiseWindow) return 255;
  std::array<std::uint8_t, kNoiseWindow> sorted{};
  std::ranges::copy(samples, sorted.begin());
  const std::size_t middle = samples.size() / 2;
  std::nth_element(sorted.begin(), sorted.begin() + middle, sorted.begin() + samples.size());
  return sorted[middle];
}

/// The gain rises with range, and the noise with it. The quieter side counts, since the other may be the
/// ringing or the return itself.
int noise_near(Bytes echo, std::size_t index) {
  const Bytes before = echo.first(index);
  const Bytes after = echo.subspan(index + 1);
  return std::min(median_level(before.last(std::min(before.size(), kNoiseWindow))),
                  median_level(after.first(std::min(after.size(), kNoiseWindow))));
}

/// What is still loud at the end of the blanked samples is ringing, until it dies away or rises anew.
std::size_t end_of_ringing(Bytes echo, std::size_t blanked, int threshold) {
  int lowest = blanked > 0 ? echo[blanked - 1] : 255;
  std::size_t index = blanked;
  for (; index < echo.size() && lowest >= threshold && echo[index] < lowest + threshold; ++index)
    lowest = std::min<int>(lowest, echo[index]);
  return index;
}

std::optional<EchoReturn> next_return(Bytes echo, std::size_t from, int threshold) {
  for (std::size_t start = from; start < echo.size(); ++start) {
    if (echo[start] < threshold) continue;
    const int noise = noise_near(echo, start);
    const int level = threshold + 2 * noise;
    if (echo[start] < level) continue;

    EchoReturn found{.end = start};
    for (std::size_t k = start; k < echo.size() && k <= found.end + kLongestHole; ++k) {
      if (echo[k] < level) continue;
      found.end = k + 1;
      found.peak = std::max<int>(found.peak, echo[k]);
      found.energy += echo[k] - noise;
    }
    // Half height stays where it is when the strength changes; a fixed level would not.
    const double half = (found.peak + noise) / 2.0;
    std::size_t edge = start;
    while (echo[edge] < half) ++edge;
    while (edge > from && echo[edge - 1] >= half) --edge;
    found.place = static_cast<double>(edge + 1);
    if (edge > 0 && echo[edge - 1] < half) found.place -= (echo[edge] - half) / (echo[edge] - echo[edge - 1]);
    return found;
  }
  return std::nullopt;
}

/// Sound that goes to the wall and back twice arrives at twice the range, and more gain may make it louder.
bool is_second_trip(const EchoReturn& later, const EchoReturn& earlier) {
  return earlier.peak >= kLoudShare * later.peak &&
         std::abs(later.place - 2 * earlier.place) <= 2 + 0.03 * later.place;
}

}  // namespace

std::optional<double> pick_range_m(Bytes echo, double full_scale_m, const PickerSettings& settings) {
  if (echo.empty()) return std::nullopt;
  const double sample_m = full_scale_m / static_cast<double>(echo.size());
  const auto blanked = std::min(static_cast<std::size_t>(settings.min_range_m / sample_m), echo.size());

  std::array<EchoReturn, kMaxReplyBytes / (kLongestHole + 1)> returns;
  std::size_t count = 0;
  int loudest = 0;
  for (std::size_t from = end_of_ringing(echo, blanked, settings.threshold); count < returns.size();) {
    const auto found = next_return(echo, from, settings.threshold);
    if (!found) break;
    returns[count++] = *found;
    loudest = std::max(loudest, found->peak);
    from = found->end;
  }
  if (count == 0) return std::nullopt;

  const auto all = std::span(returns).first(count);
  if (!settings.strongest) {
    const auto is_loud = [loudest](const EchoReturn& each) { return each.peak >= kLoudShare * loudest; };
    return sample_m * std::ranges::find_if(all, is_loud)->place;
  }
  const auto strongest = std::ranges::max_element(all, {}, &EchoReturn::energy);
  const auto is_its_source = [&](const EchoReturn& each) { return is_second_trip(*strongest, each); };
  return sample_m * std::find_if(all.begin(), strongest, is_its_source)->place;
}

}  // namespace reckon::imagenex
