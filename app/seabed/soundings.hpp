#pragma once

#include <span>

#include "app/seabed/census.hpp"

namespace reckon {

struct Sounding {
  float depth_m = 0;
  Rgb colour{};
  bool has_colour = false;
};

/// The points of each cell, from shallow to deep. A crowded cell keeps a random sample, which bounds the
/// memory.
class Soundings {
 public:
  /// `census` must be of the same points.
  Soundings(const PointStream& points, const Census& census);

  [[nodiscard]] std::span<const Sounding> of(std::size_t cell) const {
    return {kept_.data() + starts_[cell], kept_.data() + starts_[cell + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Sounding> kept_;
};

}  // namespace reckon
