#include "simulator/camera/water.hpp"

namespace reckon {
namespace {

struct TurbidityLevel {
  float scattering_per_m;
  float halo_rad;
  float noise_factor;
};

constexpr std::array<TurbidityLevel, 4> kTurbidityLevels = {
    {{0.01F, 0.004F, 1}, {0.2F, 0.006F, 1.3F}, {0.45F, 0.008F, 1.6F}, {0.8F, 0.01F, 2}}};
/// Red, green and blue: what sea water absorbs, and what silt does for each unit that it scatters.
constexpr std::array<float, 3> kSeaAbsorptionPerM = {0.25F, 0.05F, 0.03F};
constexpr std::array<float, 3> kSiltAbsorption = {0.05F, 0.05F, 0.2F};
constexpr std::array<float, 3> kDaylightTint = {0.7F, 1.1F, 1.2F};

/// 1 in a blackout, falling to 0 over half a second before and after it.
double silt_cloud(const WaterPlan& plan, double time_s) {
  constexpr double kFadeS = 0.5;
  double cloud = 0;
  for (const auto& [from_s, to_s] : plan.blackouts_s) {
    if (from_s < to_s) cloud = std::max(cloud, 1 - std::max({from_s - time_s, time_s - to_s, 0.0}) / kFadeS);
  }
  return cloud;
}

}  // namespace

Optics::Optics(const WaterPlan& plan, Channel channel, double time_s) {
  constexpr double kCloudScatteringPerM = 4;
  constexpr double kFarthestSightM = 80;
  const TurbidityLevel& level = kTurbidityLevels.at(static_cast<std::size_t>(plan.turbidity));
  const double cloud = silt_cloud(plan, time_s);
  scattering_per_m = level.scattering_per_m + static_cast<float>(kCloudScatteringPerM * square(cloud));
  absorption_per_m =
      in_channel(kSeaAbsorptionPerM, channel) + in_channel(kSiltAbsorption, channel) * scattering_per_m;
  halo_rad = level.halo_rad;
  noise_factor = level.noise_factor;
  ambient_light = static_cast<float>(plan.ambient_light) * in_channel(kDaylightTint, channel);
  sight_m = cloud >= 1 ? 0 : std::min(kFarthestSightM, 7.0 / scattering_per_m);
}

}  // namespace reckon
