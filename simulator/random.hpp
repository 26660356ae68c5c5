#pragma once

#include <random>
#include <string>
#include <string_view>

#include "estimator/geometry/types.hpp"
#include "simulator/dice.hpp"

namespace reckon {

/// Random numbers that are the same with every standard library, which its distributions are not. Each name
/// has its own sequence, so adding a sensor changes no other sensor's noise.
class Random {
 public:
  Random(std::uint64_t seed, std::string_view name) {
    const std::string text = std::to_string(seed) + "/" + std::string(name);
    const std::vector<unsigned char> words(text.begin(), text.end());
    std::seed_seq sequence(words.begin(), words.end());
    engine_.seed(sequence);
  }

  /// In [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  bool chance(double probability) { return uniform() < probability; }
  double normal(double sigma) {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return sigma * radius * std::cos(2 * kPi * uniform());
  }
  Vec3 normal(const Vec3& sigma) { return Vec3{normal(sigma.x()), normal(sigma.y()), normal(sigma.z())}; }
  Dice dice() { return Dice(engine_()); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace reckon
