#include "simulator/scene/roughness.hpp"

namespace reckon {
namespace {

/// Within a few per cent of sin(2π turns) and as smooth, but cheap.
double sine_like(double turns) {
  constexpr double kRounder = 0x1.8p52;
  const double u = 2 * (turns - ((turns + kRounder) - kRounder));
  return u * (1 - u * u) * (2.98 - 2.98 * 3 / 7 * u * u);
}

}  // namespace

Roughness::Roughness(const RoughnessPlan& plan, Dice dice, bool level) : amplitude_m_(plan.amplitude_m) {
  constexpr double kGoldenAngleRad = 2.399963;
  const double first_bearing_rad = dice.between(0, 2 * kPi);
  double variance = 0;
  double slope_variance = 0;
  for (int k = 0; k < kWaves; ++k) {
    const double wavelength_m = 1.5 * plan.wavelength_m * std::pow(6, -(k + dice.between(0, 1)) / kWaves);
    const double bearing_rad = first_bearing_rad + k * kGoldenAngleRad;
    const double down = level ? 0 : dice.between(-1, 1);
    const double across = std::sqrt(1 - square(down));
    turns_per_m_[0][k] = across * std::cos(bearing_rad) / wavelength_m;
    turns_per_m_[1][k] = across * std::sin(bearing_rad) / wavelength_m;
    turns_per_m_[2][k] = down / wavelength_m;
    phase_turns_[k] = dice.between(0, 1);
    weight_[k] = std::min(wavelength_m, plan.wavelength_m);
    variance += square(weight_[k]) / 2;
    slope_variance += square(2 * kPi * weight_[k] / wavelength_m) / 2;
  }
  const double scale = 0.7 / std::sqrt(variance);
  for (double& weight : weight_) weight *= scale;
  // Three sigmas of the slope in one direction.
  steepness_ = 3 * amplitude_m_ * scale * std::sqrt(slope_variance / (level ? 2 : 3));
}

double Roughness::at(const Vec3& point) const {
  if (amplitude_m_ == 0) return 0;
  PerWave waves;
  for (int k = 0; k < kWaves; ++k) {
    waves[k] = weight_[k] * sine_like(phase_turns_[k] + turns_per_m_[0][k] * point.x() +
                                      turns_per_m_[1][k] * point.y() + turns_per_m_[2][k] * point.z());
  }
  double sum = 0;
  for (int k = 0; k < kWaves; k += 4) sum += (waves[k] + waves[k + 2]) + (waves[k + 1] + waves[k + 3]);
  return amplitude_m_ * sum / std::sqrt(1 + square(sum));
}

}  // namespace reckon
