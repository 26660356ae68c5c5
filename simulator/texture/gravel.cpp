#include <algorithm>
#include <cmath>

#include "simulator/texture/swatch.hpp"

namespace reckon {
namespace {

constexpr int kGravelSide = 1280;
constexpr std::array<float, 3> kSandAlbedo = {0.46F, 0.42F, 0.33F};

/// A square of twice the side, interpolated linearly.
std::vector<float> doubled(const std::vector<float>& coarse, std::size_t side) {
  const auto other = [side](std::size_t fine) {
    return fine % 2 == 0 ? std::max<std::size_t>(fine / 2, 1) - 1 : std::min(fine / 2 + 1, side - 1);
  };
  std::vector<float> fine(4 * coarse.size());
  std::vector<float> row(side);
  for (std::size_t y = 0; y < 2 * side; ++y) {
    for (std::size_t x = 0; x < side; ++x)
      row[x] = 0.75F * coarse[y / 2 * side + x] + 0.25F * coarse[other(y) * side + x];
    for (std::size_t x = 0; x < 2 * side; ++x)
      fine[y * 2 * side + x] = 0.75F * row[x / 2] + 0.25F * row[other(x)];
  }
  return fine;
}

/// About 1, with as much contrast in each octave as in the next, which is how natural ground is.
std::vector<float> mottling(Dice& dice) {
  std::size_t side = kGravelSide / 256;
  std::vector<float> values(side * side, 1);
  for (; side < kGravelSide; side *= 2) {
    values = doubled(values, side);
    const double amplitude = side < 20 ? 0.1 : 0.2;
    for (float& value : values) value += static_cast<float>(dice.between(-amplitude, amplitude));
  }
  return values;
}

/// Paints an oval stone that darkens toward its rim. The mottling shows on it.
void lay_stone(std::vector<float>& albedo, const std::vector<float>& mottle, Channel channel, Dice& dice) {
  // Stones of each size cover about the same area.
  const auto radius = static_cast<float>(2.5 / std::sqrt(dice.between(0.004, 1)));
  const auto centre_x = static_cast<float>(dice.between(0, kGravelSide));
  const auto centre_y = static_cast<float>(dice.between(0, kGravelSide));
  const auto turn_rad = static_cast<float>(dice.between(0, 6.283));
  const auto slimness = static_cast<float>(dice.between(1, 1.8));
  const auto shade = static_cast<float>(dice.between(0.12, 0.8));
  const auto warmth = static_cast<float>(dice.between(-0.1, 0.25));
  const float colour = shade * in_channel({1 + warmth, 1, 1 - warmth}, channel);
  const float c = std::cos(turn_rad) / radius;
  const float s = std::sin(turn_rad) / radius;
  const auto bound = [](float place) { return std::clamp(static_cast<int>(place), 0, kGravelSide - 1); };
  for (int y = bound(centre_y - radius); y <= bound(centre_y + radius + 1); ++y) {
    for (int x = bound(centre_x - radius); x <= bound(centre_x + radius + 1); ++x) {
      const float along = c * (x - centre_x) + s * (y - centre_y);
      const float across = slimness * (c * (y - centre_y) - s * (x - centre_x));
      const float out = along * along + across * across;
      if (out >= 1) continue;
      const float cover = std::min(1.0F, (1 - out) * radius / 2);
      const int k = y * kGravelSide + x;
      albedo[k] += cover * (colour * (1 - 0.4F * out * out) * (0.4F + 0.6F * mottle[k]) - albedo[k]);
    }
  }
}

}  // namespace

Swatch gravel_swatch(Channel channel, Dice dice) {
  constexpr int kStones = 7000;
  const std::vector<float> mottle = mottling(dice);
  std::vector<float> albedo = mottle;
  const float sand = in_channel(kSandAlbedo, channel);
  for (float& value : albedo) value *= sand;
  for (int stone = 0; stone < kStones; ++stone) lay_stone(albedo, mottle, channel, dice);
  Swatch swatch{kGravelSide, kGravelSide, std::vector<std::uint8_t>(albedo.size())};
  std::ranges::transform(albedo, swatch.texels.begin(), [](float value) {
    return static_cast<std::uint8_t>(std::min(std::max(255 * value, 0.0F), 255.0F));
  });
  return swatch;
}

}  // namespace reckon
