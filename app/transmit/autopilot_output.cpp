#include "app/transmit/autopilot_output.hpp"

#include "app/transmit/external_navigation.hpp"
#include "app/transmit/line_budget.hpp"
#include "app/transmit/own_link_sink.hpp"
#include "common/host_clock.hpp"
#include "drivers/link/stream_device.hpp"
#include "drivers/mavlink/driver.hpp"

namespace reckon {
namespace {

/// The device that `device` names, or null if the section has a link of its own.
const DeviceSetup* lender_of(const YamlValue& keys, const std::vector<DeviceSetup>& devices) {
  const auto name = keys.find("device");
  if (!name) {
    if (!keys.find("link")) keys.fail("give a 'link', or the mavlink 'device' whose link it is to share");
    return nullptr;
  }
  for (const char* key : {"link", "baud", "system_id"}) {
    if (const auto value = keys.find(key)) value->fail("with 'device', this is that device's key");
  }
  std::vector<std::string_view> names(devices.size());
  std::ranges::transform(devices, names.begin(), &DeviceSetup::name);
  const DeviceSetup& device = devices[name->one_of(names)];
  if (device.keys.require("driver").text() != mavlink_driver().name) name->fail("its driver is not mavlink");
  return &device;
}

std::optional<mavlink::GpsGlobalOrigin> origin_to_set(const YamlValue& keys,
                                                      const std::optional<Geodetic>& origin) {
  const auto value = keys.find("set_origin");
  if (!value || !value->flag()) return std::nullopt;
  if (!origin) value->fail("the vehicle has no 'origin'");
  const auto e7 = [](double angle_deg) { return static_cast<std::int32_t>(std::llround(1e7 * angle_deg)); };
  return mavlink::GpsGlobalOrigin{e7(origin->latitude_deg), e7(std::remainder(origin->longitude_deg, 360))};
}

class AutopilotOutput : public Output {
 public:
  AutopilotOutput(const YamlValue& keys, const DeviceSetup* lender, SharedParts& shared,
                  const std::optional<Geodetic>& origin, bool is_live, const WarningHandler& warn)
      : navigation_(keys, is_live), sink_(keys.key(), warn) {
    const Driver& driver = mavlink_driver();
    const DeviceSetup setup = lender != nullptr ? *lender : DeviceSetup{keys};
    const LinkAddress link = link_of(driver, setup);
    const int baud = baud_of(driver, setup);
    check_line_carries(keys, link, baud, navigation_.bytes_per_s());
    outbox_ = (lender != nullptr ? shared : *setup.shared).get<mavlink::Outbox>(setup.name());
    outbox_->in_use = true;
    outbox_->origin = origin_to_set(keys, origin);
    if (lender == nullptr) own_link_.emplace(link, baud, driver.make_protocol(setup, sink_));
  }

  void on_pose(const NumberedPose& pose) override {
    if (const auto letter = navigation_.take(pose.estimate, host_now_ns())) outbox_->letters.push(*letter);
  }
  void on_health(const FilterHealth& /*health*/, Bytes /*encoded*/) override {}
  void run(const std::stop_token& stop) override {
    if (own_link_) own_link_->run(stop, sink_);
  }

 private:
  ExternalNavigation navigation_;
  OwnLinkSink sink_;
  std::shared_ptr<mavlink::Outbox> outbox_;
  /// Without one, the lender's thread empties the outbox.
  std::optional<StreamDevice> own_link_;
};

}  // namespace

std::unique_ptr<Output> make_autopilot_output(const YamlValue& keys, const std::vector<DeviceSetup>& devices,
                                              SharedParts& shared, const std::optional<Geodetic>& origin,
                                              bool is_live, const WarningHandler& warn) {
  keys.allow_keys({"kind", "device", "link", "baud", "system_id", "message", "rate_hz", "max_age_s",
                   "axes_rpy_rad", "set_origin"});
  return std::make_unique<AutopilotOutput>(keys, lender_of(keys, devices), shared, origin, is_live, warn);
}

}  // namespace reckon
