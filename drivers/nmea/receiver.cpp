#include "drivers/nmea/receiver.hpp"

namespace reckon::nmea {
namespace {

constexpr double kUnknownHdop = 2;

struct Quality {
  /// 0 if it is no measurement.
  double sigma_per_hdop_m;
  std::string_view remark;
};

Quality quality_of(int code) {
  constexpr auto kByCode = std::to_array<Quality>({{0, "it has no fix"},
                                                   {3},     // on its own
                                                   {1},     // differential
                                                   {3},     // military code
                                                   {0.03},  // RTK, fixed
                                                   {0.5},   // RTK, float
                                                   {0, "its position is dead-reckoned, and is not used"},
                                                   {0, "its position was typed in, and is not used"},
                                                   {0, "its position is simulated, and is not used"},
                                                   {1.5}});  // SBAS, on some receivers
  const auto index = static_cast<std::size_t>(code);
  return index < kByCode.size() ? kByCode[index]
                                : Quality{0, "its fix is of an unknown quality, and is not used"};
}

double usual_silence_limit_s(double rate_hz) {
  return rate_hz > 0 ? std::max(3.0, 3 / rate_hz) : 3;
}

}  // namespace

Receiver::Receiver(const DeviceSetup& setup, DeviceSink& sink)
    : sink_(sink),
      sensor_(setup.sensors.at(0).id),
      delay_ns_(setup.delay_ns()),
      silence_limit_s_(setup.keys.number_or("silence_limit_s",
                                            usual_silence_limit_s(setup.sensors.at(0).rate_hz), {0.1, 1e5})) {
  if (const auto value = setup.keys.find("sigma_m")) stated_sigma_m_ = value->number({1e-3, 1e4});
  if (const auto value = setup.keys.find("use_time")) use_time_ = value->flag();
}

// The clock's map is kept: UTC runs on while the link is down.
void Receiver::begin(TimeNs /*now_ns*/, LinkControl& /*link*/) {
  scanner_.clear();
  last_gga_ = {};
  last_gst_ = {};
}

void Receiver::receive(Bytes bytes, TimeNs now_ns, LinkControl& /*link*/) {
  for (const char letter : text_of(bytes)) {
    const SentenceScanner::Event event = scanner_.take(letter, now_ns);
    if (event == SentenceScanner::Event::damaged) ++status_.bad_frames;
    if (event == SentenceScanner::Event::sentence) take_sentence(scanner_.body(), now_ns);
  }
}

void Receiver::take_sentence(std::string_view body, TimeNs now_ns) {
  const std::string_view type = type_of(body);
  if (type != "GGA") {
    ++status_.good_frames;
    if (type == "GST") last_gst_ = read_gst(body);
    if (status_.last_data_ns == kNever)
      status_.problem = "NMEA sentences come, but no GGA; switch it on in the sender";
  } else if (const auto gga = read_gga(body)) {
    ++status_.good_frames;
    status_.last_data_ns = now_ns;
    status_.identity = ShortText("NMEA talker ") += body.substr(0, 2);
    take_gga(*gga);
    last_gga_ = *gga;
  } else {
    ++status_.bad_frames;
    sink_.lose(sensor_);
  }
}

void Receiver::take_gga(const Gga& gga) {
  const Quality quality = quality_of(gga.quality);
  status_.problem = quality.remark;
  if (quality.sigma_per_hdop_m == 0) return;
  if (!gga.position) {
    status_.problem = quality_of(0).remark;
    return;
  }
  // Some receivers give each fix twice, as GP and as GN.
  if (gga.talker != last_gga_.talker && gga.time_ns == last_gga_.time_ns &&
      gga.position == last_gga_.position)
    return;
  const FixSample fix{gga.position->latitude_deg, gga.position->longitude_deg,
                      sigma_m(gga, quality.sigma_per_hdop_m)};
  sink_.push({stamp(gga) - delay_ns_, sensor_, fix});
}

double Receiver::sigma_m(const Gga& gga, double per_hdop_m) const {
  if (stated_sigma_m_) return *stated_sigma_m_;
  // Many send GST after GGA. Rather than hold the fix back, take the last fix's if the quality is the same.
  const bool applies = last_gst_.time_ns == gga.time_ns ||
                       (last_gst_.time_ns == last_gga_.time_ns && last_gga_.quality == gga.quality);
  if (applies && last_gst_.time_ns && last_gst_.sigma_m) return *last_gst_.sigma_m;
  return per_hdop_m * gga.hdop.value_or(kUnknownHdop);
}

TimeNs Receiver::stamp(const Gga& gga) {
  TimeNs host_ns = scanner_.begun_ns();
  if (use_time_ && gga.time_ns && gga.time_ns != last_fix_time_ns_)
    host_ns = clock_.map(*gga.time_ns, host_ns);
  last_fix_time_ns_ = gga.time_ns;
  return last_stamp_ns_ = std::max(host_ns, last_stamp_ns_ + 1);
}

}  // namespace reckon::nmea
