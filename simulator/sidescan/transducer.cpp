#include "simulator/sidescan/transducer.hpp"

namespace reckon {
namespace {

constexpr int kBeamSteps = 2048;
constexpr double kSideLobes = 0.001;
constexpr int kSpeckleBits = 12;
/// The count of an amplitude of 1.
constexpr float kCountsPerUnit = 20'000;
/// The transducer rings for so long after it has sent.
constexpr double kRingingM = 0.25;
constexpr float kRingingIntensity = 100;
constexpr double kSurfaceEchoM = 0.15;
/// Side lobes and second bounces leave this share of the seabed's intensity in a shadow.
constexpr float kShadowFill = 0.02F;

}  // namespace

Transducer::Transducer(const SidescanPlan& plan) : plan_(plan), intensity_(plan.samples) {
  for (int k = 0; k <= kBeamSteps; ++k) {
    const double off_axis = (std::asin(2.0 * k / kBeamSteps - 1) - plan.tilt_rad) / (plan.fan_rad / 2);
    beam_.push_back(static_cast<float>(std::pow(0.25, square(off_axis)) + kSideLobes));
  }
  for (int k = 0; k < plan.samples; ++k) {
    const double share = (k + 0.5) / plan.samples;
    loss_.push_back(static_cast<float>(std::pow(10, -plan.absorption_db * share / 10) / share));
  }
  for (int k = 0; k < 1 << kSpeckleBits; ++k)
    speckle_.push_back(plan.speckle ? static_cast<float>(-std::log((k + 0.5) / (1 << kSpeckleBits))) : 1);
}

void Transducer::hear(const Swath& swath, const Vec2& sensor_z, double weight) {
  if (swath.spots.empty()) return;
  // Lengths are in samples here, so that ground which faces the sensor gives its reflectivity.
  const auto per_m = static_cast<float>(plan_.samples / plan_.range_m);
  const float step = static_cast<float>(swath.step_m) * per_m;
  const Eigen::Vector2f z = sensor_z.cast<float>();
  float last_below = swath.spots[0].below_m * per_m;
  float last_range = last_below;
  // The tangent of the angle from straight down, below which everything further out is hidden.
  float horizon = 0;
  for (std::size_t k = 1; k < swath.spots.size(); ++k) {
    const float out = static_cast<float>(k) * step;
    const float below = swath.spots[k].below_m * per_m;
    if (below <= 0 || last_below <= 0) return;
    const float range = std::sqrt(out * out + below * below);
    const float rise = last_below - below;
    const float tangent = out / below;
    const float last_tangent = (out - step) / last_below;

    // Lambert's law: the piece's length, times the squared cosine of the angle of incidence.
    float energy = kShadowFill * step * below * below / (range * range);
    if (tangent > horizon) {
      const float facing = (out * rise + step * below) / range;
      const float lit = (tangent - horizon) / std::max(tangent - last_tangent, tangent - horizon);
      energy += lit * facing * facing / std::sqrt(step * step + rise * rise);
      horizon = tangent;
    }
    const float sine = (out * z.x() + below * z.y()) / range;
    energy *= swath.spots[k].reflectivity * beam_[static_cast<std::size_t>((1 + sine) * kBeamSteps / 2)];
    spread(static_cast<float>(weight) * energy, std::min(range, last_range), std::max(range, last_range));
    last_below = below;
    last_range = range;
  }
}

void Transducer::spread(float energy, float from, float to) {
  constexpr float kLeastSpan = 0.01F;
  if (from >= static_cast<float>(plan_.samples)) return;
  to = std::max(to, from + kLeastSpan);
  const float density = energy / (to - from);
  for (int sample = static_cast<int>(from); sample < plan_.samples && from < to; ++sample) {
    const float end = std::min(to, static_cast<float>(sample + 1));
    intensity_[sample] += density * (end - from);
    from = end;
  }
}

EchoLine Transducer::take_line(double depth_m, double noise, Dice dice) {
  const double per_m = plan_.samples / plan_.range_m;
  const auto add = [&](double intensity, double from_m, double length_m) {
    spread(static_cast<float>(intensity * length_m * per_m), static_cast<float>(from_m * per_m),
           static_cast<float>((from_m + length_m) * per_m));
  };
  add(kRingingIntensity, 0, kRingingM);
  if (depth_m > 0) add(square(plan_.surface_echo), depth_m, kSurfaceEchoM);

  EchoLine line{plan_.range_m, std::vector<std::uint16_t>(intensity_.size())};
  const auto floor = static_cast<float>(square(noise));
  for (std::size_t k = 0; k < intensity_.size(); ++k) {
    const float intensity = (intensity_[k] * loss_[k] + floor) * speckle_[dice.bits() >> (64 - kSpeckleBits)];
    line.samples[k] = static_cast<std::uint16_t>(std::min(kCountsPerUnit * std::sqrt(intensity), 65'535.0F));
  }
  std::ranges::fill(intensity_, 0.0F);
  return line;
}

}  // namespace reckon
