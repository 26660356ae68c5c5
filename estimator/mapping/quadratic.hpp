#pragma once

#include "estimator/mapping/dense.hpp"
#include "estimator/mapping/layout.hpp"

namespace reckon {

/// How some variables follow from others: step + gain · (the others' steps), give or take `information`.
struct Conditional {
  Layout own;
  Layout given;
  Vector step;
  Matrix gain;
  Matrix information;
};

/// The cost ½ δᵀ H δ + gradientᵀ δ of the errors δ of some variables, about the values that they have now.
struct Quadratic {
  Layout layout;
  Matrix H;
  Vector gradient;

  void add(const Quadratic& other, double weight = 1);
  /// Leaves the cost of the other variables, with these at their best.
  Conditional eliminate(std::span<const MapKey> keys);
};

/// Corrects a value by its errors.
void move_value(MapValue& value, const double* errors);

}  // namespace reckon
