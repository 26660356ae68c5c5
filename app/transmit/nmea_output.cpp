#include "app/transmit/nmea_output.hpp"

#include "app/transmit/line_budget.hpp"
#include "app/transmit/own_link_sink.hpp"
#include "app/transmit/pose_intake.hpp"
#include "common/host_clock.hpp"
#include "drivers/link/stream_device.hpp"
#include "drivers/nmea/talker.hpp"

namespace reckon {
namespace {

constexpr int kStandardNmeaBaud = 4800;

nmea::TalkerSettings read_talker(const YamlValue& keys) {
  nmea::TalkerSettings settings;
  settings.rate_hz = keys.number_or("rate_hz", settings.rate_hz, {0.1, 50});
  if (const auto value = keys.find("quality")) settings.quality = static_cast<int>(value->integer({1, 8}));
  if (const auto value = keys.find("talker")) {
    settings.talker = value->text();
    const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
    if (settings.talker.size() != 2 || !std::ranges::all_of(settings.talker, is_capital))
      value->fail("expected two capital letters, such as GP or IN");
  }
  return settings;
}

StreamDevice open_talker(const YamlValue& keys, const std::shared_ptr<Latest<nmea::Report>>& reports) {
  const LinkAddress link = read_link(keys.require("link"));
  if (link.kind == LinkAddress::Kind::udp && link.sends != LinkAddress::Sends::to_address)
    keys.require("link").fail("udp:// only listens; to send, write udpout://ADDRESS:PORT");
  const int baud = baud_of({.default_baud = kStandardNmeaBaud}, {keys});
  const nmea::TalkerSettings settings = read_talker(keys);
  check_line_carries(keys, link, baud, settings.rate_hz * nmea::Talker::kBytesPerReport);
  return {link, baud, std::make_unique<nmea::Talker>(settings, reports)};
}

class NmeaOutput : public Output {
 public:
  NmeaOutput(const YamlValue& keys, const std::optional<Geodetic>& origin, bool is_live,
             const WarningHandler& warn)
      : intake_(keys, is_live),
        earth_(origin ? Earth(*origin) : Earth()),
        sink_(keys.key(), warn),
        link_(open_talker(keys, reports_)) {}

  void on_pose(const NumberedPose& pose) override { reports_->write(report_of(pose.estimate)); }
  void on_health(const FilterHealth& /*health*/, Bytes /*encoded*/) override {}
  void run(const std::stop_token& stop) override { link_.run(stop, sink_); }

 private:
  [[nodiscard]] nmea::Report report_of(const PoseEstimate& pose) const {
    const TimeNs now_ns = host_now_ns();
    const std::chrono::nanoseconds utc = std::chrono::system_clock::now().time_since_epoch();
    const std::optional<TimeNs> stamp_ns = intake_.stamp_ns(pose, now_ns);
    if (!stamp_ns) return {};
    const Vec3& p_world = pose.T_world_body.translation;
    nmea::Report report{.time_ns = *stamp_ns,
                        .expires_ns = intake_.expiry_ns(*stamp_ns),
                        .utc_offset_ns = utc.count() - now_ns,
                        .depth_m = p_world.z(),
                        .sigma_m = pose.position_sigma_m().head<2>().norm()};
    if (pose.geodetic) report.position = {pose.geodetic->latitude_deg, pose.geodetic->longitude_deg};
    if (pose.heading_is_true) {
      const double yaw_rad = to_rpy(pose.T_world_body.rotation * intake_.R_body_vehicle()).z();
      report.true_heading_deg = (yaw_rad - earth_.true_north_rad(p_world)) * 180 / kPi;
    }
    return report;
  }

  PoseIntake intake_;
  Earth earth_;
  std::shared_ptr<Latest<nmea::Report>> reports_ = std::make_shared<Latest<nmea::Report>>();
  OwnLinkSink sink_;
  StreamDevice link_;
};

}  // namespace

std::unique_ptr<Output> make_nmea_output(const YamlValue& keys, const std::optional<Geodetic>& origin,
                                         bool is_live, const WarningHandler& warn) {
  keys.allow_keys({"link", "baud", "rate_hz", "talker", "quality", "max_age_s", "axes_rpy_rad"});
  return std::make_unique<NmeaOutput>(keys, origin, is_live, warn);
}

}  // namespace reckon
