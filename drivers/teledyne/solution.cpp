#include "drivers/teledyne/solution.hpp"

namespace reckon::teledyne {
namespace {

Rotation outer_from_sensor(const Triple& attitude_rad, const Head& head, const SolutionSettings& settings) {
  const auto [roll, pitch, heading] = attitude_rad;
  const double flip = head.looks_up ? std::numbers::pi : 0;
  if (settings.tilts_of_instrument)
    return Rotation::from_rpy(roll + flip, pitch, heading + head.alignment_rad);
  return Rotation::from_rpy(roll, pitch, heading) * Rotation::from_rpy(flip, 0, head.alignment_rad);
}

/// X, Y, Z and the error velocity, which is NaN in a three-beam solution.
Quad instrument_from_beams(Quad beams, const Head& head) {
  const double imbalance = beams[0] + beams[1] - beams[2] - beams[3];
  // A missing beam is what would have made the error velocity zero. With two missing, it stays NaN.
  for (std::size_t k = 0; k < 4; ++k) {
    if (std::isnan(beams[k])) beams[k] = beams[k ^ 2U] + beams[k ^ 3U] - beams[k ^ 1U];
  }
  const double across = 1 / (2 * std::sin(head.beam_angle_rad));
  const double sign = head.concave ? -1 : 1;
  return {sign * across * (beams[0] - beams[1]), sign * across * (beams[3] - beams[2]),
          (beams[0] + beams[1] + beams[2] + beams[3]) / (4 * std::cos(head.beam_angle_rad)),
          across * imbalance / std::numbers::sqrt2};
}

double altitude_of(const Ensemble& ensemble) {
  if (!std::isnan(ensemble.altitude_m)) return ensemble.altitude_m;
  // Opposite beams cancel a slope, so a beam without its partner counts only if there is no pair.
  const Quad& range_m = ensemble.range_m;
  const bool has_pair = !std::isnan(range_m[0] + range_m[1]) || !std::isnan(range_m[2] + range_m[3]);
  double sum_m = 0;
  int count = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    if (std::isnan(range_m[k]) || (has_pair && std::isnan(range_m[k ^ 1U]))) continue;
    sum_m += range_m[k];
    ++count;
  }
  return count > 0 ? sum_m / count : NAN;
}

}  // namespace

std::optional<SoundScale> sound_scale(const Ensemble& ensemble, const SolutionSettings& settings) {
  if (!settings.sound_speed_m_s) return SoundScale{};
  if (!(ensemble.sound_speed_m_s >= 1300 && ensemble.sound_speed_m_s <= 1700)) return std::nullopt;
  const double ratio = *settings.sound_speed_m_s / ensemble.sound_speed_m_s;
  if (!settings.phased_array) return SoundScale{ratio, ratio, ratio};
  // An array's beams swing outward as sound gets faster, with sin θ / c fixed. That cancels across the axis.
  const double angle_rad = ensemble.head.beam_angle_rad;
  const double steepness = std::cos(std::asin(ratio * std::sin(angle_rad))) / std::cos(angle_rad);
  return SoundScale{1, ratio / steepness, ratio * steepness};
}

std::optional<Rotation> coordinates_from_sensor(const Ensemble& ensemble, const SolutionSettings& settings) {
  if (ensemble.coordinates <= Coordinates::instrument) return Rotation::from_rpy(0, 0, 0);
  const bool is_earth = ensemble.coordinates == Coordinates::earth;
  if ((is_earth || ensemble.levelled) && !ensemble.attitude_rad) return std::nullopt;
  Triple applied_rad = ensemble.attitude_rad.value_or(Triple{});
  if (!ensemble.levelled) applied_rad[0] = applied_rad[1] = 0;
  if (!is_earth) applied_rad[2] = 0;
  return outer_from_sensor(applied_rad, ensemble.head, settings);
}

DvlSample solve_velocity(const Ensemble& ensemble, const SolutionSettings& settings) {
  const auto scale = sound_scale(ensemble, settings);
  const auto rotation = coordinates_from_sensor(ensemble, settings);
  DvlSample sample{{NAN, NAN, NAN}, false, scale ? scale->range * altitude_of(ensemble) : NAN};

  const auto [right, forward, up, error] = ensemble.coordinates == Coordinates::beam
                                               ? instrument_from_beams(ensemble.velocity_m_s, ensemble.head)
                                               : ensemble.velocity_m_s;
  const bool passes =
      std::isnan(error) ? settings.three_beams : std::abs(error) <= settings.max_error_velocity_m_s;
  if (!scale || !rotation || !passes || std::isnan(right + forward + up)) return sample;
  const Triple v = rotation->inverse() * Triple{forward, right, -up};
  sample.velocity_m_s = {scale->across * v[0], scale->across * v[1], scale->along * v[2]};
  sample.valid = true;
  return sample;
}

std::optional<AttitudeSample> solve_attitude(const Ensemble& ensemble, const SolutionSettings& settings) {
  const Triple attitude_rad = ensemble.attitude_rad.value_or(Triple{});
  const auto [roll, pitch, heading] = attitude_rad;
  if (attitude_rad == Triple{} || std::abs(roll) > 180.01 * kDegreeRad ||
      std::abs(pitch) > 90.01 * kDegreeRad || heading > 360.01 * kDegreeRad) {
    return std::nullopt;
  }
  return AttitudeSample{outer_from_sensor(attitude_rad, ensemble.head, settings).rpy()};
}

std::optional<DepthSample> solve_depth(const Ensemble& ensemble, const SolutionSettings& settings) {
  // The pressure resolves a millimetre, and the depth only a decimetre.
  if (!std::isnan(ensemble.pressure_pa)) return DepthSample{ensemble.pressure_pa / settings.water_pa_per_m};
  if (!std::isnan(ensemble.depth_m)) return DepthSample{ensemble.depth_m};
  return std::nullopt;
}

}  // namespace reckon::teledyne
