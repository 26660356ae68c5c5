// The range that the head picks by itself. The sources give it two units, a factor of 20 apart.
#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

namespace reckon::imagenex {

enum class ProfileUnit : std::uint8_t { half_mm, cm };

constexpr double profile_step_m(ProfileUnit unit) {
  return unit == ProfileUnit::cm ? 0.01 : 0.0005;
}

/// What a count of zero would stand for: the finer reading allows for the receiver's filter.
constexpr double profile_offset_m(ProfileUnit unit, double full_scale_m) {
  if (unit == ProfileUnit::cm) return 0;
  return full_scale_m < 1 ? 0.016 : full_scale_m < 2 ? 0.020 : full_scale_m < 3 ? 0.024 : 0.030;
}

constexpr double profile_range_m(int count, ProfileUnit unit, double full_scale_m) {
  return count * profile_step_m(unit) + profile_offset_m(unit, full_scale_m);
}

/// Finds which unit, if either, makes the head's ranges agree with those picked from its echoes.
class ProfileComparison {
 public:
  enum class Verdict : std::uint8_t { open, half_mm, cm, neither };

  /// For a ping in which both found a return.
  void add(int count, double picked_m, double full_scale_m) {
    const auto agrees = [&](ProfileUnit unit) {
      return std::abs(profile_range_m(count, unit, full_scale_m) - picked_m) < 0.02 + 0.02 * full_scale_m;
    };
    half_mm_ += agrees(ProfileUnit::half_mm) ? 1 : 0;
    cm_ += agrees(ProfileUnit::cm) ? 1 : 0;
    if (++pings_ < kPingsPerVerdict) return;
    verdict_ = 2 * half_mm_ > pings_ ? Verdict::half_mm : 2 * cm_ > pings_ ? Verdict::cm : Verdict::neither;
    pings_ = half_mm_ = cm_ = 0;
  }
  [[nodiscard]] Verdict verdict() const { return verdict_; }

 private:
  static constexpr int kPingsPerVerdict = 100;

  int pings_ = 0;
  int half_mm_ = 0;
  int cm_ = 0;
  Verdict verdict_ = Verdict::open;
};

}  // namespace reckon::imagenex
