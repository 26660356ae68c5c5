#pragma once

#include <optional>

#include "common/bytes.hpp"

namespace reckon::imagenex {

struct PickerSettings {
  /// Nothing nearer is a return.
  double min_range_m = 0.05;
  /// How far a return stands above twice the noise near it, in counts.
  int threshold = 50;
  /// The return with the most energy, rather than the first of the loud ones.
  bool strongest = false;
};

/// The range of a return's leading edge, finer than a sample. Nothing if there is no return.
[[nodiscard]] std::optional<double> pick_range_m(Bytes echo, double full_scale_m,
                                                 const PickerSettings& settings);

}  // namespace reckon::imagenex
