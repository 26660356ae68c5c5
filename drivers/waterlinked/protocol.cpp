#include "drivers/waterlinked/protocol.hpp"

#include "drivers/waterlinked/json_codec.hpp"
#include "drivers/waterlinked/serial_codec.hpp"

namespace reckon::waterlinked {

void A50Protocol::begin(TimeNs now_ns, LinkControl& link) {
  lines_.clear();
  clock_.forget();
  tracks_water_ = overheats_ = false;
  configurer_.begin(now_ns, link);
}

void A50Protocol::receive(Bytes bytes, TimeNs now_ns, LinkControl& link) {
  const std::size_t too_long = lines_.feed(bytes, [&](std::string_view line, std::size_t bytes_after) {
    const TimeNs first_byte_ns = now_ns - wire_time_ns(line.size() + bytes_after, link.baud());
    handle(settings_.is_serial ? decode_serial(line) : decode_json(line), first_byte_ns, now_ns, link);
  });
  status_.bad_frames += too_long;
}

TimeNs A50Protocol::tick(TimeNs now_ns, LinkControl& link) {
  configurer_.tick(now_ns, link);
  status_.problem = overheats_ ? "it is overheating, and will shut down"
                    : tracks_water_
                        ? "it tracks the water, which is no velocity over ground; set range_mode to auto"
                        : configurer_.warning();
  return kMaxTimeNs;
}

void A50Protocol::handle(const Message& message, TimeNs first_byte_ns, TimeNs now_ns, LinkControl& link) {
  if (const auto* config = std::get_if<ConfigReply>(&message)) configurer_.hear(*config, now_ns, link);
  if (const auto* change = std::get_if<ChangeReply>(&message)) configurer_.hear(*change, now_ns, link);
  if (const auto* product = std::get_if<ProductReply>(&message)) status_.identity = product->identity;
  if (std::holds_alternative<BadMessage>(message)) ++status_.bad_frames;

  // Dead-reckoning reports are no sign of life: they go on while the acoustics are off.
  const auto* report = std::get_if<VelocityReport>(&message);
  if (report == nullptr && !std::holds_alternative<WaterReport>(message)) return;
  ++status_.good_frames;
  status_.last_data_ns = now_ns;
  // An old line cannot say what it has tracked.
  if (report == nullptr || !report->is_old_line) tracks_water_ = report == nullptr;
  if (report != nullptr && !tracks_water_ && !is_repeat(*report, first_byte_ns)) take(*report, first_byte_ns);
}

bool A50Protocol::is_repeat(const VelocityReport& report, TimeNs first_byte_ns) {
  const bool has_new_reports = to_seconds(first_byte_ns - last_new_report_ns_) < settings_.silence_s;
  (report.is_old_line ? last_old_line_ns_ : last_new_report_ns_) = first_byte_ns;
  if (report.is_old_line) return has_new_reports;
  return !has_new_reports && to_seconds(first_byte_ns - last_old_line_ns_) < 0.05;
}

void A50Protocol::take(const VelocityReport& report, TimeNs first_byte_ns) {
  TimeNs time_ns = first_byte_ns - settings_.delay_ns;
  // The time of transmission is what goes through the map: the age of a ping varies, and the link's delay
  // has a floor.
  if (report.validity_ns && report.transmission_ns) {
    time_ns = clock_.map(*report.transmission_ns, first_byte_ns) - kSendingNs -
              (*report.transmission_ns - *report.validity_ns);
  }
  last_time_ns_ = std::max(time_ns, last_time_ns_ + 1);
  overheats_ = report.overheats;
  sink_.push({last_time_ns_, settings_.dvl, report.sample});
}

}  // namespace reckon::waterlinked
