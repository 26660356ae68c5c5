// What to believe of readings that have no checksum, from a sensor that may start at any depth.
#pragma once

#include <algorithm>
#include <utility>

#include "drivers/bar30/settings.hpp"

namespace reckon::bar30 {

/// Passes a reading that the chip could give, and that follows on from an earlier one.
class ReadingCheck {
 public:
  enum class Verdict : std::uint8_t { good, unconfirmed, impossible };

  explicit ReadingCheck(Model model) : most_pa_(model == Model::ms5837_30ba ? 50e5 : 4e5) {}

  Verdict judge(const Compensated& reading, TimeNs time_ns) {
    const bool in_range = reading.pressure_pa >= kLeastPa && reading.pressure_pa <= most_pa_ &&
                          reading.temperature_c >= -30 && reading.temperature_c <= 90;
    const Point point{reading, in_range ? time_ns : kNever};
    // So one wild reading costs only itself, a true step costs one sample, and noise must agree with noise.
    const bool follows = in_range && (point.follows(last_) || point.follows(before_last_));
    before_last_ = std::exchange(last_, point);
    const bool is_first = std::exchange(is_first_, false);
    if (follows) return Verdict::good;
    return in_range && is_first ? Verdict::unconfirmed : Verdict::impossible;
  }

 private:
  static constexpr double kLeastPa = 30e3;
  /// 20 cm of water, and 5 m/s.
  static constexpr double kLeewayPa = 2e3;
  static constexpr double kFastestPaS = 50e3;
  static constexpr double kLeewayC = 0.5;
  static constexpr double kFastestCS = 5;

  struct Point {
    Compensated reading;
    TimeNs time_ns = kNever;

    [[nodiscard]] bool follows(const Point& earlier) const {
      if (earlier.time_ns == kNever) return false;
      const double apart_s = to_seconds(time_ns - earlier.time_ns);
      return std::abs(reading.pressure_pa - earlier.reading.pressure_pa) <=
                 kLeewayPa + kFastestPaS * apart_s &&
             std::abs(reading.temperature_c - earlier.reading.temperature_c) <=
                 kLeewayC + kFastestCS * apart_s;
    }
  };

  double most_pa_;
  Point last_;
  Point before_last_;
  bool is_first_ = true;
};

/// The air's pressure: stated, or else decided once from the first readings.
class Surface {
 public:
  explicit Surface(std::optional<double> stated_pa) : pressure_pa_(stated_pa) {}

  /// Nothing while it is still being measured.
  std::optional<double> pressure_pa(double reading_pa) {
    if (pressure_pa_) return pressure_pa_;
    first_pa_[count_++] = reading_pa;
    if (count_ < first_pa_.size()) return std::nullopt;
    std::ranges::sort(first_pa_);
    const double median_pa = first_pa_[count_ / 2];
    const bool is_air = median_pa >= kLeastAirPa && median_pa <= kMostAirPa;
    remark_ =
        is_air ? "the pressure at the start was taken for the air's; if it was under water then, depths are "
                 "too small: set 'surface_pressure_pa'"
               : "it did not start in air, so the surface is taken as 101325 Pa; weather can put depths "
                 "0.3 m off: set 'surface_pressure_pa'";
    return pressure_pa_ = is_air ? median_pa : kStandardAirPa;
  }
  [[nodiscard]] std::string_view remark() const { return remark_; }

 private:
  static constexpr double kLeastAirPa = 50e3;
  /// Air is rarely denser, and 22 cm of water gets there on an average day. Beyond it the standard
  /// atmosphere is the better guess.
  static constexpr double kMostAirPa = 103.5e3;

  std::optional<double> pressure_pa_;
  std::array<double, 5> first_pa_{};
  std::size_t count_ = 0;
  std::string_view remark_;
};

}  // namespace reckon::bar30
