#include "drivers/v4l2/settings.hpp"

namespace reckon::v4l2 {

Settings read_settings(const DeviceSetup& setup) {
  const YamlValue& keys = setup.keys;
  const AttachedSensor& camera = *setup.sensor(SensorType::camera);
  if (camera.width <= 0 || camera.height <= 0) keys.fail("its camera needs a 'resolution'");
  if (camera.rate_hz != 0 && (camera.rate_hz < 0.01 || camera.rate_hz > 1000))
    keys.fail("its camera's 'rate_hz' must be from 0.01 to 1000");
  Settings settings{camera.id,
                    {0, static_cast<std::uint32_t>(camera.width), static_cast<std::uint32_t>(camera.height),
                     camera.rate_hz}};

  if (const auto format = keys.find("format")) {
    std::vector<std::string_view> names = {"auto"};
    for (const Format& each : kFormats) names.push_back(each.name);
    if (const std::size_t index = format->one_of(names); index > 0)
      settings.mode.fourcc = kFormats[index - 1].fourcc;
  }
  if (const auto exposure = keys.find("exposure_s")) {
    const double exposure_s = exposure->number({1e-4, 10});
    if (exposure_s * camera.rate_hz > 1)
      exposure->fail("it is longer than a frame at the camera's 'rate_hz'");
    settings.exposure_steps = static_cast<int>(std::lround(exposure_s / to_seconds(kExposureStepNs)));
  }
  if (const auto gain = keys.find("gain")) settings.gain = static_cast<int>(gain->integer({0, 1e6}));
  settings.silence_limit_s =
      std::max(keys.number_or("silence_s", 2, {0.05, 60}), camera.rate_hz > 0 ? 3 / camera.rate_hz : 0);
  settings.delay_ns = setup.delay_ns();
  return settings;
}

}  // namespace reckon::v4l2
