#include "drivers/waterlinked/message.hpp"

namespace reckon::waterlinked {

Message checked_report(const RawVelocity& raw) {
  constexpr double kFastestMS = 100;
  constexpr double kLongestAgeUs = 5e6;
  const auto is_speed = [](double value) { return std::abs(value) < kFastestMS; };
  if (!raw.valid || (*raw.valid && !std::ranges::all_of(raw.velocity_m_s, is_speed))) return BadMessage{};

  VelocityReport report{.sample = {{NAN, NAN, NAN}},
                        .overheats = std::fmod(raw.status, 2) == 1,
                        .is_old_line = raw.is_old_line};
  // Without lock the velocity may read 0, and the altitude −1.
  if (*raw.valid) report.sample = {raw.velocity_m_s, true, NAN};
  if (*raw.valid && raw.altitude_m > 0 && raw.altitude_m < 1e4) report.sample.altitude_m = raw.altitude_m;

  // The clock may have been set between the two stamps.
  const double age_us = raw.transmission_us - raw.validity_us;
  if (raw.validity_us > 0 && raw.transmission_us < kMaxTimeNs / 1e3 && age_us >= 0 &&
      age_us < kLongestAgeUs) {
    report.validity_ns = 1000 * std::llround(raw.validity_us);
    report.transmission_ns = 1000 * std::llround(raw.transmission_us);
  }
  return report;
}

}  // namespace reckon::waterlinked
