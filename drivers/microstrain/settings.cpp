#include "drivers/microstrain/settings.hpp"

#include <charconv>

#include "drivers/link/address.hpp"

namespace reckon::microstrain {

Settings::Settings(const DeviceSetup& setup) : delay_ns(setup.delay_ns()) {
  constexpr std::array kTypes = {SensorType::imu, SensorType::ahrs};
  constexpr Rates kUsualRatesHz = {100, 25};
  for (const std::size_t stream : {kImu, kFilter}) {
    const AttachedSensor* sensor = setup.sensor(kTypes[stream]);
    if (sensor == nullptr) continue;
    sensors[stream] = sensor->id;
    rates_hz[stream] = sensor->rate_hz > 0 ? sensor->rate_hz : kUsualRatesHz[stream];
    if (rates_hz[stream] < 1) setup.keys.fail("the rate_hz of its sensors must be at least 1");
  }
  if (const auto value = setup.keys.find("use_yaw")) use_yaw = value->flag();

  const auto stated_baud = setup.keys.find("baud");
  if (stated_baud) {
    baud = static_cast<int>(stated_baud->integer({1, 1e8}));
    if (std::ranges::count(kBauds, baud) == 0)
      stated_baud->fail("the device takes 9600, 19200, 115200, 230400, 460800 or 921600");
  }
  // The rate behind a serial server is not known unless it is stated.
  const auto link = setup.keys.find("link");
  if (stated_baud || (link && read_link(*link).kind == LinkAddress::Kind::path)) {
    if (const ShortText cause = overload_of(rates_hz, baud); !cause.empty())
      stated_baud.value_or(setup.keys).fail(cause.view());
  }
}

ShortText overload_of(const Rates& rates_hz, int baud) {
  double needed_baud = 0;
  for (const std::size_t stream : {kImu, kFilter})
    needed_baud += 10 * rates_hz[stream] * static_cast<double>(kStreams[stream].packet_bytes);
  if (needed_baud <= baud) return {};
  ShortText cause = "its sensors' rates need ";
  (cause += rounded(needed_baud).view()) += " baud, and the line has ";
  return (cause += rounded(baud).view()) += "; raise 'baud' or lower 'rate_hz'";
}

ShortText rounded(double number) {
  std::array<char, 24> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), std::llround(number)).ptr;
  return std::string_view(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

}  // namespace reckon::microstrain
