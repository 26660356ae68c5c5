#include "simulator/camera/exposure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace reckon {
namespace {

constexpr float kMidGrey = 110;

/// Brings the mean to mid-grey, as far as the gain reaches, unless that burns out more than a few pixels.
double automatic_gain(const std::vector<Plane>& light) {
  constexpr double kMostGain = 100;
  constexpr std::size_t kBurntOneIn = 40;
  const std::size_t stride = light[0].values.size() / 3000 | 1;
  std::vector<float> metered;
  for (const Plane& plane : light) {
    for (std::size_t k = 0; k < plane.values.size(); k += stride) metered.push_back(plane.values[k]);
  }
  const double mean =
      std::accumulate(metered.begin(), metered.end(), 0.0) / static_cast<double>(metered.size());
  const auto highlight = metered.end() - 1 - static_cast<std::ptrdiff_t>(metered.size() / kBurntOneIn);
  std::ranges::nth_element(metered, highlight);
  return 1 / std::max({mean * 255 / kMidGrey, static_cast<double>(*highlight), 1 / kMostGain});
}

/// Nearly normal, with a sigma of 1: the sum of a hash's four bytes.
float pixel_noise(std::uint32_t key) {
  key = (key ^ (key >> 16)) * 0x7feb352dU;
  key = (key ^ (key >> 15)) * 0x846ca68bU;
  key ^= key >> 16;
  const std::uint32_t pairs = (key & 0xff00ffU) + ((key >> 8) & 0xff00ffU);
  return static_cast<float>(static_cast<int>((pairs & 0xffffU) + (pairs >> 16)) - 510) * (1 / 147.8F);
}

void read_out(const float* light, int count, float gain, float sigma, std::uint32_t key,
              std::uint8_t* __restrict out) {
  // Read noise, and shot noise that grows with the light.
  constexpr float kReadShare = 0.3F;
  for (int k = 0; k < count; ++k) {
    const float level = std::min(gain * light[k], 400.0F);
    const float spread = sigma * std::sqrt(kReadShare + (1 - kReadShare) / kMidGrey * level);
    const float noisy = level + spread * pixel_noise(key + static_cast<std::uint32_t>(k)) + 0.5F;
    out[k] = static_cast<std::uint8_t>(static_cast<int>(std::min(std::max(noisy, 0.0F), 255.0F)));
  }
}

}  // namespace

Picture expose(const std::vector<Plane>& light, const CameraPlan& plan, float noise_factor, Dice dice) {
  const auto gain = static_cast<float>(255 * (plan.gain ? *plan.gain : automatic_gain(light)));
  const std::size_t channels = light.size();
  std::vector<std::uint8_t> levels(light[0].values.size());
  Picture picture{light[0].width, light[0].height, static_cast<int>(channels),
                  std::vector<std::uint8_t>(levels.size() * channels)};
  for (std::size_t c = 0; c < channels; ++c) {
    read_out(light[c].row(0), static_cast<int>(levels.size()), gain,
             noise_factor * static_cast<float>(plan.noise_grey), static_cast<std::uint32_t>(dice.bits()),
             levels.data());
    for (std::size_t k = 0; k < levels.size(); ++k) picture.values[k * channels + c] = levels[k];
  }
  return picture;
}

}  // namespace reckon
