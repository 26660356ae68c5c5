#include "drivers/nmea/talker.hpp"

#include <fmt/core.h>

#include "drivers/nmea/writing.hpp"

namespace reckon::nmea {

void Talker::begin(TimeNs now_ns, LinkControl& /*link*/) {
  due_ns_ = now_ns;
  sent_ns_.reset();
}

TimeNs Talker::tick(TimeNs now_ns, LinkControl& link) {
  if (now_ns < due_ns_) return due_ns_;
  const TimeNs period_ns = to_ns(1 / settings_.rate_hz);
  due_ns_ = std::max(due_ns_ + period_ns, now_ns + period_ns / 2);
  // A link that has outlived a write counts as working.
  if (sent_ns_) status_.last_data_ns = now_ns;

  Report report = reports_->read();
  if (now_ns > report.expires_ns) {
    report = {};
  } else if (report.time_ns == sent_ns_) {
    return due_ns_;
  }
  sent_ns_ = report.time_ns;
  link.send(bytes_of(line_of(gga(report))));
  link.send(bytes_of(line_of(hdt(report))));
  return due_ns_;
}

std::string Talker::gga(const Report& report) const {
  if (!report.position) return settings_.talker + "GGA,,,,,,0,00,,,M,,M,,";
  // Some readers take fewer than four satellites for no fix, whatever the quality.
  return fmt::format("{}GGA,{},{},{},12,{:.1f},{:.2f},M,,M,,", settings_.talker,
                     time_field(report.time_ns + report.utc_offset_ns), position_fields(*report.position),
                     settings_.quality, std::clamp(report.sigma_m, 0.1, 99.9),
                     std::clamp(-report.depth_m, -99999.0, 99999.0));
}

std::string Talker::hdt(const Report& report) const {
  if (!report.true_heading_deg) return settings_.talker + "HDT,,T";
  // In whole numbers, so that rounding never gives 360.
  const long long hundredths = (std::llround(*report.true_heading_deg * 100) % 36000 + 36000) % 36000;
  return fmt::format("{}HDT,{}.{:02},T", settings_.talker, hundredths / 100, hundredths % 100);
}

}  // namespace reckon::nmea
