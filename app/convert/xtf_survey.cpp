#include "app/convert/xtf_survey.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numbers>
#include <numeric>
#include <set>

namespace reckon {
namespace {

constexpr double kKnotMS = 1852.0 / 3600;
constexpr double kXtfDegreeRad = std::numbers::pi / 180;
/// At the equator, on WGS 84.
constexpr std::array<double, 2> kMetresPerDegree = {110'574.3, 111'319.5};
constexpr double kSensorFixSigmaM = 3;
/// A towed sonar is somewhere behind it.
constexpr double kShipFixSigmaM = 20;

bool is_given(double value) {
  return value != 0 && std::isfinite(value);
}

/// The sensor's, or else the ship's.
std::optional<FixSample> position_of(const xtf::Navigation& navigation) {
  const auto is_place = [](const std::array<double, 2>& place) {
    return (place[0] != 0 || place[1] != 0) && std::isfinite(place[0] + place[1]);
  };
  if (is_place(navigation.sensor))
    return FixSample{navigation.sensor[0], navigation.sensor[1], kSensorFixSigmaM};
  if (is_place(navigation.ship)) return FixSample{navigation.ship[0], navigation.ship[1], kShipFixSigmaM};
  return std::nullopt;
}

std::vector<XtfSurvey::Sonar> pair_channels(const xtf::FileHeader& header, const WarningHandler& warn) {
  std::vector<XtfSurvey::Sonar> sonars;
  std::array<std::size_t, 2> taken{};
  for (std::size_t index = 0; index < header.channels.size(); ++index) {
    const xtf::ChannelInfo& info = header.channels[index];
    if (info.kind == xtf::ChannelInfo::Kind::other) continue;
    const bool is_port = info.kind == xtf::ChannelInfo::Kind::port;
    const std::size_t pair = taken.at(is_port ? 0 : 1)++;
    if (pair == sonars.size()) sonars.emplace_back();
    (is_port ? sonars[pair].port : sonars[pair].starboard) = index;
    if (!info.is_readable()) {
      warn(fmt::format("channel {} is left out: its samples, of {} bytes in format {}, cannot be read", index,
                       info.sample_bytes, info.sample_format));
    }
  }
  return sonars;
}

/// The course of brightness over range, coarsely, with a mean of zero.
std::array<double, 32> profile_of(const EchoLine& line) {
  std::array<double, 32> bins{};
  for (std::size_t k = 0; k < line.samples.size(); ++k)
    bins.at(k * bins.size() / line.samples.size()) += line.samples[k];
  for (double& bin : bins) bin = std::log1p(bin);
  const double mean = std::reduce(bins.begin(), bins.end()) / bins.size();
  for (double& bin : bins) bin -= mean;
  return bins;
}

/// Both sides have the water column at the same end. 1 if port plainly has not, −1 if it has, or else 0.
int vote_on_reversal(const Ping& ping) {
  if (ping.port.samples.size() < 64 || ping.starboard.samples.size() < 64) return 0;
  const auto port = profile_of(ping.port);
  const auto starboard = profile_of(ping.starboard);
  const double as_is = std::inner_product(port.begin(), port.end(), starboard.begin(), 0.0);
  const double reversed = std::inner_product(port.rbegin(), port.rend(), starboard.begin(), 0.0);
  if (std::abs(as_is - reversed) < 1) return 0;
  return reversed > as_is ? 1 : -1;
}

}  // namespace

std::optional<Ping> XtfSurvey::ping_of(const xtf::SonarPacket& packet, const Sonar& sonar) {
  Ping ping;
  for (const auto& channel : packet.channels) {
    if (channel.index == sonar.port) ping.port = channel.echoes;
    if (channel.index == sonar.starboard) ping.starboard = channel.echoes;
  }
  if (ping.port.samples.empty() && ping.starboard.samples.empty()) return std::nullopt;
  if (sonar.port_runs_outward) std::ranges::reverse(ping.port.samples);
  if (packet.navigation.altitude_m > 0) ping.altitude_m = packet.navigation.altitude_m;
  return ping;
}

std::vector<Sample> XtfSurvey::samples_of(const xtf::Navigation& navigation) const {
  std::vector<Sample> samples;
  if (is_given(navigation.roll_deg) || is_given(navigation.pitch_deg) || is_given(navigation.heading_deg)) {
    samples.emplace_back(
        AttitudeSample{{navigation.roll_deg * kXtfDegreeRad, navigation.pitch_deg * kXtfDegreeRad,
                        std::remainder(navigation.heading_deg, 360) * kXtfDegreeRad}});
  }
  if (is_given(navigation.speed_knots)) {
    samples.emplace_back(DvlSample{{navigation.speed_knots * kKnotMS, 0, 0},
                                   true,
                                   navigation.altitude_m > 0 ? navigation.altitude_m : NAN});
  }
  if (is_given(navigation.depth_m)) samples.emplace_back(DepthSample{navigation.depth_m});
  if (auto fix = position_of(navigation)) {
    if (grid_origin_m) {
      fix->latitude_deg = (fix->latitude_deg - (*grid_origin_m)[0]) / kMetresPerDegree[0];
      fix->longitude_deg = (fix->longitude_deg - (*grid_origin_m)[1]) / kMetresPerDegree[1];
    }
    samples.emplace_back(*fix);
  }
  return samples;
}

XtfSurvey survey_xtf(const std::filesystem::path& file, const WarningHandler& warn) {
  const WarningHandler tell = [&](const std::string& cause) { warn(located(file.string(), 0, cause)); };
  std::ifstream in(file, std::ios::binary);
  if (!in) throw InputError(file.string(), 0, "cannot read it: " + std::generic_category().message(errno));
  xtf::Reader reader(in, file.string(), warn);
  XtfSurvey survey{pair_channels(reader.header(), tell)};
  std::vector<std::int64_t> votes(survey.sonars.size());
  std::set<SensorType> types;
  while (const auto packet = reader.next()) {
    const auto position = position_of(packet->navigation);
    if (position && !reader.header().has_degrees && !survey.grid_origin_m) {
      survey.grid_origin_m = {position->latitude_deg, position->longitude_deg};
      tell(
          fmt::format("its positions are metres on an unnamed grid; northing {}, easting {} becomes latitude "
                      "and longitude 0",
                      position->latitude_deg, position->longitude_deg));
    }
    for (const Sample& sample : survey.samples_of(packet->navigation))
      types.insert(Measurement{.sample = sample}.type());
    for (std::size_t k = 0; k < survey.sonars.size(); ++k) {
      const auto ping = XtfSurvey::ping_of(*packet, survey.sonars[k]);
      if (!ping) continue;
      ++survey.sonars[k].pings;
      votes[k] += vote_on_reversal(*ping);
    }
  }
  for (std::size_t k = 0; k < survey.sonars.size(); ++k) {
    XtfSurvey::Sonar& sonar = survey.sonars[k];
    sonar.port_runs_outward = 2 * votes[k] > static_cast<std::int64_t>(sonar.pings);
    if (sonar.port_runs_outward)
      tell(fmt::format("by where its water column lies, channel {} runs from near to far, and is taken so",
                       sonar.port.value_or(0)));
  }
  std::erase_if(survey.sonars, [](const XtfSurvey::Sonar& sonar) { return sonar.pings == 0; });
  if (survey.sonars.empty()) throw InputError(file.string(), 0, "it holds no side-scan ping");
  if (types.empty()) tell("its pings have no navigation; add the vehicle's sensors before a replay");
  survey.navigation_types.assign(types.begin(), types.end());
  return survey;
}

}  // namespace reckon
