#pragma once

#include "config/scene_plan.hpp"
#include "simulator/dice.hpp"

namespace reckon {

/// Smooth random bumps without a period: a sum of waves, limited softly to the amplitude.
class Roughness {
 public:
  /// `level` waves run horizontally, for a height field.
  Roughness(const RoughnessPlan& plan, Dice dice, bool level);

  [[nodiscard]] double at(const Vec3& point) const;
  [[nodiscard]] double amplitude_m() const { return amplitude_m_; }
  /// A slope that is hardly ever passed.
  [[nodiscard]] double steepness() const { return steepness_; }

 private:
  static constexpr int kWaves = 16;
  using PerWave = std::array<double, kWaves>;

  double amplitude_m_;
  double steepness_ = 0;
  /// Along each axis.
  std::array<PerWave, 3> turns_per_m_{};
  PerWave phase_turns_{};
  PerWave weight_{};
};

}  // namespace reckon
