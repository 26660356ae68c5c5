#include "simulator/texture/mip_map.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace reckon {
namespace {

/// With the weights 1 3 3 1 along both axes: a plain mean of four would let too much detail fold over.
Swatch halved(const Swatch& fine) {
  Swatch coarse{fine.width / 2, fine.height / 2};
  coarse.texels.resize(static_cast<std::size_t>(coarse.width) * coarse.height);
  const int width = fine.width;
  std::vector<std::uint16_t> sums(width + 2);
  const auto row = [&](int y) {
    return &fine.texels[static_cast<std::size_t>(std::clamp(y, 0, fine.height - 1)) * width];
  };
  std::uint8_t* out = coarse.texels.data();
  for (int y = 0; y < coarse.height; ++y) {
    const std::array rows = {row(2 * y - 1), row(2 * y), row(2 * y + 1), row(2 * y + 2)};
    for (int x = 0; x < width; ++x) sums[x + 1] = rows[0][x] + 3 * (rows[1][x] + rows[2][x]) + rows[3][x];
    sums.front() = sums[1];
    sums.back() = sums[width];
    for (int x = 0; x + 1 < width; x += 2)
      *out++ = (sums[x] + 3 * (sums[x + 1] + sums[x + 2]) + sums[x + 3] + 32) / 64;
  }
  return coarse;
}

/// Places are in 256ths of a texel, and so is the result of a grey level: whole numbers are quicker here.
[[gnu::always_inline]] inline int bilinear(const Swatch& swatch, int x, int y) {
  x -= 128;
  y -= 128;
  const int last_x = 256 * (swatch.width - 1) - 1;
  const int last_y = 256 * (swatch.height - 1) - 1;
  if ((x | y | (last_x - x) | (last_y - y)) < 0) [[unlikely]] {
    x = std::clamp(x, 0, last_x);
    y = std::clamp(y, 0, last_y);
  }
  const std::uint8_t* upper = &swatch.texels[(y >> 8) * swatch.width + (x >> 8)];
  const std::uint8_t* lower = upper + swatch.width;
  // The left and the right column at once, in the halves of a word.
  const std::uint32_t down = y & 255;
  const std::uint32_t columns =
      (256 - down) * (upper[0] | upper[1] << 16) + down * (lower[0] | lower[1] << 16);
  const std::uint32_t across = x & 255;
  return static_cast<int>(((256 - across) * (columns & 0xffff) + across * (columns >> 16)) >> 8);
}

}  // namespace

MipMap::MipMap(Swatch swatch) {
  levels_.push_back(std::move(swatch));
  while (std::min(levels_.back().width, levels_.back().height) >= 4)
    levels_.push_back(halved(levels_.back()));
  coarsest_ = levels_.size() - 1;
  const std::vector<std::uint8_t>& texels = levels_[levels_.size() / 3].texels;
  mean_ = static_cast<float>(std::accumulate(texels.begin(), texels.end(), 0.0) /
                             static_cast<double>(texels.size()));
}

float MipMap::at(float x, float y, float footprint) const {
  // A float's exponent is the level, and its mantissa the way to the next.
  const auto bits = std::bit_cast<std::uint32_t>(std::max(footprint, 1.0F));
  const std::uint32_t level = (bits >> 23) - 127;
  if (level >= coarsest_) return mean_;
  const auto onward = static_cast<int>(bits >> 15 & 255);
  const int fine_x = static_cast<int>(256 * x) >> level;
  const int fine_y = static_cast<int>(256 * y) >> level;
  int sum = (256 - onward) * bilinear(levels_[level], fine_x, fine_y);
  if (onward > 0) sum += onward * bilinear(levels_[level + 1], fine_x >> 1, fine_y >> 1);
  return static_cast<float>(sum) * 0x1p-16F;
}

}  // namespace reckon
