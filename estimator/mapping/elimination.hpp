#pragma once

#include "estimator/mapping/joint.hpp"

namespace reckon {

/// Solves a sum of costs by joining them two at a time, the smallest result first, and eliminating each
/// variable once no other cost has it. The variables that are `kept` come last, so their joint covariance
/// falls out.
class Elimination {
 public:
  Elimination(std::vector<Quadratic> costs, std::span<const MapKey> kept);

  /// Moves the values to the least cost. Returns the largest turn, which says how far off the linearisation
  /// was.
  double step(MapValues& values) const;
  [[nodiscard]] Joint kept(const MapValues& values) const;
  /// Of each landmark by itself.
  [[nodiscard]] std::map<MapKey, Mat3> landmark_covariances() const;
  /// About how many multiplications it took.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Front {
    Conditional conditional;
    /// The front that has all its given variables.
    std::size_t parent = 0;
  };

  /// Children before their parents. The last has the kept variables.
  std::vector<Front> fronts_;
  double work_ = 0;
};

}  // namespace reckon
