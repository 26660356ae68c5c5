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

inline float bilinear(const Swatch& swatch, float x, float y) {
  x = std::min(std::max(x - 0.5F, 0.0F), static_cast<float>(swatch.width) - 1.01F);
  y = std::min(std::max(y - 0.5F, 0.0F), static_cast<float>(swatch.height) - 1.01F);
  // In 256ths of a texel, since whole numbers are quicker than floats made from bytes.
  const int fine_x = static_cast<int>(256 * x + 0.5F);
  const int fine_y = static_cast<int>(256 * y + 0.5F);
  const std::uint8_t* upper = &swatch.texels[(fine_y >> 8) * swatch.width + (fine_x >> 8)];
  const std::uint8_t* lower = upper + swatch.width;
  const int top = 256 * upper[0] + (fine_x & 255) * (upper[1] - upper[0]);
  const int bottom = 256 * lower[0] + (fine_x & 255) * (lower[1] - lower[0]);
  return static_cast<float>(256 * top + (fine_y & 255) * (bottom - top)) * 0x1p-16F;
}

}  // namespace

MipMap::MipMap(Swatch swatch) {
  levels_.push_back(std::move(swatch));
  while (std::min(levels_.back().width, levels_.back().height) >= 4)
    levels_.push_back(halved(levels_.back()));
  const std::vector<std::uint8_t>& texels = levels_[levels_.size() / 3].texels;
  mean_ = static_cast<float>(std::accumulate(texels.begin(), texels.end(), 0.0) /
                             static_cast<double>(texels.size()));
}

float MipMap::at(float x, float y, float footprint) const {
  if (footprint <= 1) return bilinear(levels_[0], x, y);
  // A float's exponent is the level, and its mantissa the way to the next.
  const auto bits = std::bit_cast<std::uint32_t>(footprint);
  const std::size_t level = (bits >> 23) - 127;
  if (level + 1 >= levels_.size()) return mean_;
  const float onward = static_cast<float>(bits & 0x7fffff) * 0x1p-23F;
  const auto shrink = std::bit_cast<float>(static_cast<std::uint32_t>(127 - level) << 23);
  const float fine = bilinear(levels_[level], x * shrink, y * shrink);
  return fine + onward * (bilinear(levels_[level + 1], x * shrink / 2, y * shrink / 2) - fine);
}

}  // namespace reckon
