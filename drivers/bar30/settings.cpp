#include "drivers/bar30/settings.hpp"

#include <numbers>

namespace reckon::bar30 {
namespace {

/// The newest data sheet has dropped the level above.
constexpr std::size_t kHighestSafeLevel = 4;
/// For a sample's four transfers at 100 kHz.
constexpr TimeNs kBusTimeNs = 2'000'000;

std::size_t oversampling_level(const YamlValue& keys, TimeNs period_ns) {
  const auto fits = [period_ns](std::size_t level) {
    return 2 * kConversionWaitNs[level] + kBusTimeNs <= period_ns;
  };
  if (!fits(0)) keys.fail("its sensor's rate_hz can be at most 250");
  if (const auto value = keys.find("oversampling")) {
    const std::size_t level = value->one_of({"256", "512", "1024", "2048", "4096", "8192"});
    if (!fits(level)) value->fail("it takes too long for the sensor's rate_hz; lower one of them");
    return level;
  }
  std::size_t level = kHighestSafeLevel;
  while (!fits(level)) --level;
  return level;
}

}  // namespace

Settings::Settings(const DeviceSetup& setup)
    : delay_ns(setup.delay_ns()), latitude_deg(setup.latitude_deg.value_or(0)) {
  const YamlValue& keys = setup.keys;
  const AttachedSensor& attached = setup.sensors.at(0);
  sensor = attached.id;
  period_ns = to_ns(1 / (attached.rate_hz > 0 ? attached.rate_hz : 10));
  level = oversampling_level(keys, period_ns);
  if (const auto value = keys.find("model"))
    model = static_cast<Model>(value->one_of({kModelNames.begin(), kModelNames.end()}));
  if (const auto value = keys.find("surface_pressure_pa")) surface_pa = value->number({40e3, 130e3});

  const auto water = keys.find("water");
  if (const auto value = keys.find("density_kg_m3")) {
    if (water) value->fail("give either this or 'water'");
    density_kg_m3 = value->number({900, 1400});
  } else if (water && water->one_of({"salt", "fresh"}) == 1) {
    density_kg_m3 = 997;
  } else if (!setup.latitude_deg) {
    density_kg_m3 = 1029;
  }
}

double Settings::depth_m(double gauge_pa) const {
  if (density_kg_m3) return gauge_pa / (*density_kg_m3 * 9.80665);
  // UNESCO 1983: sea water of salinity 35 at 0 °C, with p in decibars.
  const double p = gauge_pa / 1e4;
  const double s = std::pow(std::sin(latitude_deg * std::numbers::pi / 180), 2);
  const double gravity_m_s2 = 9.780318 * (1 + s * (5.2788e-3 + 2.36e-5 * s)) + 1.092e-6 * p;
  return p * (9.72659 + p * (-2.2512e-5 + p * (2.279e-10 - 1.82e-15 * p))) / gravity_m_s2;
}

}  // namespace reckon::bar30
