#include "drivers/driver.hpp"

#include "drivers/v4l2/camera.hpp"
#include "drivers/v4l2/emulated_node.hpp"
#include "drivers/v4l2/emulator.hpp"

namespace reckon {
namespace v4l2 {
namespace {

std::unique_ptr<Device> make_camera(const DeviceSetup& setup, DeviceSink& /*sink*/) {
  const YamlValue link = setup.keys.require("link");
  const LinkAddress address = read_link(link);
  if (address.kind != LinkAddress::Kind::path && address.kind != LinkAddress::Kind::local)
    link.fail("expected a camera's path under /dev, or unix://PATH for the emulator");
  const Settings settings = read_settings(setup);
  return std::make_unique<Camera>(settings, [address, mode = settings.mode](ShortText& problem) {
    return address.kind == LinkAddress::Kind::path ? open_kernel_node(address.place, problem)
                                                   : open_emulated_node(address, mode, problem);
  });
}

std::unique_ptr<Emulator> emulate_camera(const DeviceSetup& setup) {
  const YamlValue link = setup.keys.require("link");
  if (read_link(link).kind != LinkAddress::Kind::local) link.fail("a camera is emulated only on unix://PATH");
  return make_camera_emulator(read_settings(setup));
}

}  // namespace
}  // namespace v4l2

const Driver& v4l2_driver() {
  static const Driver driver{
      .name = "v4l2",
      .keys = {"link", "format", "exposure_s", "gain", "silence_s", "delay_s"},
      .sensor_types = {SensorType::camera},
      .advice =
          "Check its cable, that this user is in the group 'video', and that no other program, such as a "
          "video streamer, has it. 'v4l2-ctl --list-formats-ext' shows its resolutions and rates.",
      .make_device = v4l2::make_camera,
      .make_emulator = v4l2::emulate_camera};
  return driver;
}

}  // namespace reckon
