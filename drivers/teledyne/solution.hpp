// From an ensemble to samples in the sensor's frame: x toward beam 3, y toward beam 2, z out of the face.
#pragma once

#include "drivers/teledyne/ensemble.hpp"
#include "drivers/teledyne/rotation.hpp"

namespace reckon::teledyne {

struct SolutionSettings {
  bool three_beams = true;
  double max_error_velocity_m_s = 1;
  /// Pitch and roll are about the instrument's axes, and not the ship's. They differ by the alignment.
  bool tilts_of_instrument = false;
  /// The true one. Without it, the unit's own is taken to be true.
  std::optional<double> sound_speed_m_s;
  bool phased_array = false;
  /// Density times gravity.
  double water_pa_per_m = 1025 * 9.80665;
};

/// What the unit's figures must be multiplied by, since it has assumed the wrong speed of sound.
struct SoundScale {
  double across = 1;
  double along = 1;
  double range = 1;
};

/// Nothing if a correction is asked for, and the ensemble gives no believable speed of sound.
[[nodiscard]] std::optional<SoundScale> sound_scale(const Ensemble& ensemble,
                                                    const SolutionSettings& settings);

/// From the sensor's frame to the ensemble's coordinates, taken as forward or north, right or east, and down.
/// Nothing if that needs an attitude which the ensemble lacks.
[[nodiscard]] std::optional<Rotation> coordinates_from_sensor(const Ensemble& ensemble,
                                                              const SolutionSettings& settings);

[[nodiscard]] DvlSample solve_velocity(const Ensemble& ensemble, const SolutionSettings& settings);
/// Nothing if all three angles are exactly zero, as from a unit without such sensors, or out of range.
[[nodiscard]] std::optional<AttitudeSample> solve_attitude(const Ensemble& ensemble,
                                                           const SolutionSettings& settings);
[[nodiscard]] std::optional<DepthSample> solve_depth(const Ensemble& ensemble,
                                                     const SolutionSettings& settings);

}  // namespace reckon::teledyne
