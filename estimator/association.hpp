#pragma once

#include <array>
#include <span>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Something seen, and something known that it could be.
struct Pairing {
  int seen = 0;
  int known = 0;
  Vec3 residual = Vec3::Zero();
  /// Its own χ².
  double distance = 0;
};

class PairingCovariance {
 public:
  virtual ~PairingCovariance() = default;
  /// Of two pairings' residuals; of one with itself, with its noise.
  [[nodiscard]] virtual Mat3 between(const Pairing& one, const Pairing& other) const = 0;
};

/// Beyond this χ², one in a thousand, a pairing is not compatible by itself.
inline constexpr double kPairingGate = 16.3;

struct Association {
  static constexpr int kMaxPairs = 24;

  /// Places among the pairings given.
  std::array<int, kMaxPairs> pairings{};
  int count = 0;
  double chi_square = 0;
  /// The logarithm of the joint density of the residuals' first two components.
  double log_density = 0;
  /// The search came to its end within the work limit.
  bool is_complete = true;
};

/// Joint compatibility branch and bound: the most pairings that are compatible all together, each thing in at
/// most one, and of those the closest. It sorts `pairings`. It tries the nearest first, so a search that
/// reaches `work_limit` trials has at least the greedy answer. It allocates nothing.
[[nodiscard]] Association associate(std::span<Pairing> pairings, const PairingCovariance& covariance,
                                    int work_limit);

}  // namespace reckon
