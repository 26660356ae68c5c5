#pragma once

#include <span>

#include "simulator/texture/mip_map.hpp"

namespace reckon {

/// Covers a plane with swatches that do not tile. Each cell of a wavy grid shows a random part of one,
/// turned, stretched and perhaps mirrored, and fades into its neighbours. It remembers cells, so each thread
/// needs its own.
class Patchwork {
 public:
  /// `swatches` must outlive it. Each is `width_m` wide on the ground.
  Patchwork(std::span<const MipMap> swatches, double width_m, Dice dice);

  /// The brightness as a share of the mean, less 1.
  float at(double u_m, double v_m, float footprint_m);

 private:
  struct Patch {
    std::int64_t column = 0;
    std::int64_t row = 0;
    const MipMap* swatch = nullptr;
    /// From cells about the patch's middle to texels, by rows.
    std::array<float, 6> to_texels{};
    float texels_per_m = 0;
    float gain = 0;
  };

  [[nodiscard]] Patch make_patch(std::int64_t column, std::int64_t row) const;
  float in_patch(std::int64_t column, std::int64_t row, float x, float y, float footprint_m);

  std::span<const MipMap> swatches_;
  double width_m_;
  double cells_per_m_ = 0;
  Dice dice_;
  std::vector<Patch> recent_;
};

}  // namespace reckon
