#include "simulator/texture/patchwork.hpp"

#include <algorithm>
#include <cmath>

namespace reckon {
namespace {

/// A cell's side as a share of a swatch's shorter one. Small, so that neighbours seldom show the same part.
constexpr double kCellShare = 0.24;
/// In cells: half the width of a cross-fade, and how far a border winds.
constexpr float kFade = 0.08F;
constexpr float kWinding = 0.08F;
constexpr double kMostStretch = 1.15;
constexpr std::int64_t kRecentSide = 32;

/// One smooth wave over a cell, zero at both ends.
float winding(float across) {
  return 20.8F * kWinding * across * (0.25F - across * across);
}

/// The weight of the next cell, at a distance from this one's middle.
float neighbour_weight(float distance) {
  const float t = std::min(std::max((std::abs(distance) - 0.5F + kFade) * (0.5F / kFade), 0.0F), 1.0F);
  return t * t * (3 - 2 * t);
}

}  // namespace

Patchwork::Patchwork(std::span<const MipMap> swatches, double width_m, Dice dice)
    : swatches_(swatches), width_m_(width_m), dice_(dice), recent_(kRecentSide * kRecentSide) {
  for (const MipMap& swatch : swatches) {
    const double shorter_m = width_m * std::min(swatch.width(), swatch.height()) / swatch.width();
    cells_per_m_ = std::max(cells_per_m_, 1 / (kCellShare * shorter_m));
  }
}

Patchwork::Patch Patchwork::make_patch(std::int64_t column, std::int64_t row) const {
  Dice dice = dice_.of(column).of(row);
  const MipMap& swatch = swatches_[dice.bits() % swatches_.size()];
  const double texels_per_m = swatch.width() / width_m_;
  const double per_cell = texels_per_m / cells_per_m_;
  const double turn_rad = dice.between(0, 6.283);
  const double mirror = dice.bits() % 2 == 0 ? 1 : -1;
  const double scale_x = mirror * per_cell * dice.between(1 / kMostStretch, kMostStretch);
  const double scale_y = per_cell * dice.between(1 / kMostStretch, kMostStretch);
  const double margin = per_cell * kMostStretch * std::sqrt(2) * (0.5 + kFade + kWinding);
  const std::array to_texels = {scale_x * std::cos(turn_rad),
                                -scale_y * std::sin(turn_rad),
                                dice.between(margin, swatch.width() - margin),
                                scale_x * std::sin(turn_rad),
                                scale_y * std::cos(turn_rad),
                                dice.between(margin, swatch.height() - margin)};
  // Lighter and darker ground, at the scales that are larger than a swatch.
  double gain = 1;
  for (int octave = 1; octave <= 6; ++octave) {
    gain += dice_.of(-octave)
                .of((column + row / 3 + octave) >> octave)
                .of((row - column / 3) >> octave)
                .between(-0.06, 0.06);
  }
  Patch patch{column,
              row,
              &swatch,
              {},
              static_cast<float>(texels_per_m),
              static_cast<float>(gain / std::max(swatch.mean(), 1.0F))};
  std::ranges::transform(to_texels, patch.to_texels.begin(),
                         [](double value) { return static_cast<float>(value); });
  return patch;
}

[[gnu::always_inline]] inline float Patchwork::in_patch(std::int64_t column, std::int64_t row, float x,
                                                        float y, float footprint_m) {
  Patch& patch = recent_[(row & (kRecentSide - 1)) * kRecentSide + (column & (kRecentSide - 1))];
  if (patch.swatch == nullptr || patch.column != column || patch.row != row) patch = make_patch(column, row);
  const std::array<float, 6>& m = patch.to_texels;
  return patch.gain * patch.swatch->at(m[0] * x + m[1] * y + m[2], m[3] * x + m[4] * y + m[5],
                                       footprint_m * patch.texels_per_m) -
         1;
}

float Patchwork::at(double u_m, double v_m, float footprint_m) {
  // Positive everywhere, so that truncation rounds down.
  constexpr double kCellsToOrigin = 0x1p31;
  const double u = u_m * cells_per_m_ + kCellsToOrigin;
  const double v = v_m * cells_per_m_ + kCellsToOrigin;
  const auto column = static_cast<std::int64_t>(u);
  const auto row = static_cast<std::int64_t>(v);
  const float x = static_cast<float>(u - static_cast<double>(column)) - 0.5F;
  const float y = static_cast<float>(v - static_cast<double>(row)) - 0.5F;
  const float own = in_patch(column, row, x, y, footprint_m);
  const float wound_x = x + winding(y);
  const float wound_y = y + winding(x);
  if (std::max(std::abs(wound_x), std::abs(wound_y)) <= 0.5F - kFade) return own;

  const float beside = neighbour_weight(wound_x);
  const float above = neighbour_weight(wound_y);
  const int step_x = x < 0 ? -1 : 1;
  const int step_y = y < 0 ? -1 : 1;
  const auto from = [&](int dx, int dy, float weight) {
    return weight > 0 ? weight * in_patch(column + dx, row + dy, x - dx, y - dy, footprint_m) : 0;
  };
  const float sum = (1 - beside) * (1 - above) * own + from(step_x, 0, beside * (1 - above)) +
                    from(0, step_y, (1 - beside) * above) + from(step_x, step_y, beside * above);
  // A mean of unrelated pictures is duller than each, which would show the grid.
  return sum / std::sqrt((1 - 2 * beside * (1 - beside)) * (1 - 2 * above * (1 - above)));
}

}  // namespace reckon
