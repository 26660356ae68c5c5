#pragma once

#include "simulator/texture/swatch.hpp"

namespace reckon {

/// A swatch at ever halved resolutions, so that it can be read without aliasing.
class MipMap {
 public:
  explicit MipMap(Swatch swatch);

  /// The mean over about `footprint` texels around a place. Texel (0, 0) spans 0 to 1 in both.
  [[nodiscard]] float at(float x, float y, float footprint) const;
  [[nodiscard]] int width() const { return levels_.front().width; }
  [[nodiscard]] int height() const { return levels_.front().height; }
  [[nodiscard]] float mean() const { return mean_; }

 private:
  std::vector<Swatch> levels_;
  std::size_t coarsest_;
  float mean_;
};

}  // namespace reckon
