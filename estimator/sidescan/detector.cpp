#include "estimator/sidescan/detector.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr std::size_t kMostPingStamps = 4096;
/// A pause of this many periods, or a step back in time, breaks the picture.
constexpr double kGapPeriods = 5;
/// Of the threshold, what a blob's highlight must reach on average. Along a long edge, speckle alone would
/// reach all of it once.
constexpr double kMeanHighlightShare = 0.65;
/// A shadow as dark as this is no patch of mud, and half of that will do.
constexpr double kBlackShadow = 0.35;
constexpr double kPaleShadow = 0.47;
/// The shadow's evidence is summed over pings that smoothing has made alike.
constexpr double kPingsPerLook = 2;
/// Of the threshold, what a single ping's highlight and shadow must reach to count toward an object.
constexpr double kLinkedShare = 0.6;
constexpr double kPartReachM = 2;

/// Ripples and patches of mud would link an object to all the seabed around it.
bool is_texture(const Shadow& shadow, const SidescanModel& model) {
  const double least_sigmas = kLinkedShare * model.threshold_sigmas;
  if (shadow.height_m < model.least_height_m / 2 || shadow.shadow_sigmas < least_sigmas) return true;
  // A long shadow is not blurred, so its darkness tells it from mud, and vouches for a weak highlight.
  const bool is_long = shadow.height_m > 2 * model.least_height_m;
  if (is_long && shadow.level < kBlackShadow) return false;
  const bool is_pale = is_long && shadow.level > kPaleShadow;
  return shadow.highlight_sigmas < (is_pale ? 2 * model.threshold_sigmas : least_sigmas);
}

}  // namespace

std::vector<Detection> SidescanDetector::add(TimeNs time_ns, const Ping& ping) {
  swath_ = {time_ns, counts_.pings++};
  const bool is_empty = ping.port.samples.empty() && ping.starboard.samples.empty();
  if (is_empty || !ping.is_sound() || time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs ||
      (!stamps_.empty() && time_ns == stamps_.back())) {
    ++counts_.unusable;
    return {};
  }
  std::vector<Detection> found;
  const double pause_s = stamps_.empty() ? 0 : to_seconds(time_ns - stamps_.back());
  if (pause_s < 0 || (stamps_.size() > 1 && pause_s > kGapPeriods * ping_period_s())) {
    found = finish();
    stamps_.clear();
  }
  if (stamps_.size() == kMostPingStamps) stamps_.pop_front();
  stamps_.push_back(time_ns);

  swath_.altitude_m = bottom_.add(time_ns, ping).value_or(NAN);
  counts_.without_bottom += std::isnan(swath_.altitude_m) ? 1 : 0;
  search(Side::port, ping.port, found);
  search(Side::starboard, ping.starboard, found);
  previous_number_ = swath_.number;
  return found;
}

std::vector<Detection> SidescanDetector::finish() {
  std::vector<Detection> found;
  for (const Side side : {Side::port, Side::starboard}) restart(side, found);
  return found;
}

void SidescanDetector::search(Side side, const EchoLine& line, std::vector<Detection>& found) {
  Channel& channel = channels_.at(static_cast<std::size_t>(side));
  GroundLine& ground = swath_.sides.at(static_cast<std::size_t>(side));
  if (!std::isnan(swath_.altitude_m)) ground = to_ground(line, swath_.altitude_m);
  // Some sonars vary their range a little from ping to ping.
  if (ground.cells.empty() || std::abs(ground.cell_m - channel.cell_m) > 0.02 * channel.cell_m)
    restart(side, found);
  if (ground.cells.empty()) return;
  channel.cell_m = ground.cell_m;
  channel.gain.normalise(ground.cells);
  std::vector<Shadow> shadows = channel.finder.add(ground, swath_.altitude_m);
  std::erase_if(shadows, [this](const Shadow& shadow) { return is_texture(shadow, sensor_.sidescan); });
  const std::vector<Blob> ended =
      channel.gain.is_settled()
          ? channel.linker.add(shadows, stamps_[stamps_.size() - 2], previous_number_, swath_.altitude_m)
          : channel.linker.cut();
  judge(side, ended, found);
}

void SidescanDetector::restart(Side side, std::vector<Detection>& found) {
  Channel& channel = channels_.at(static_cast<std::size_t>(side));
  judge(side, channel.linker.cut(), found);
  channel = {};
}

void SidescanDetector::judge(Side side, const std::vector<Blob>& blobs, std::vector<Detection>& found) {
  Channel& channel = channels_.at(static_cast<std::size_t>(side));
  for (const Blob& blob : blobs) {
    const double sigmas = salience_of(blob);
    if (sigmas == 0 || is_part_of_larger(blob, channel)) continue;
    channel.last_object = blob;
    const TimeNs middle_ns = blob.first_ns + to_ns(blob.after_first_s / blob.weight);
    const TimeNs time_ns =
        std::ranges::min(stamps_, {}, [middle_ns](TimeNs ns) { return std::abs(ns - middle_ns); });
    const Passage passage{
        side, time_ns, ping_period_s(), channel.cell_m,
        motions_.around(time_ns, (blob.last_ns - blob.first_ns) / 2 + to_ns(ping_period_s()))};
    auto detection = locate(blob, passage, sensor_);
    if (!detection) continue;
    detection->sigmas = sigmas;
    if (to_seconds(stamps_.back() - time_ns) > sensor_.latency_s) detection->sighting.reset();
    ++counts_.detections;
    counts_.sightings += detection->sighting ? 1 : 0;
    found.push_back(*detection);
  }
}

double SidescanDetector::salience_of(const Blob& blob) const {
  const double share = kMeanHighlightShare * (blob.shadow_level / blob.weight < kBlackShadow ? 0.5 : 1);
  const double sigmas = std::min({blob.peak_highlight_sigmas, blob.highlight_sigmas / blob.weight / share,
                                  std::sqrt(blob.shadow_sigmas_squared / kPingsPerLook)});
  const bool is_object = sigmas >= sensor_.sidescan.threshold_sigmas && blob.last_ping > blob.first_ping &&
                         blob.height_m >= sensor_.sidescan.least_height_m;
  return is_object ? sigmas : 0;
}

bool SidescanDetector::is_part_of_larger(const Blob& blob, const Channel& channel) const {
  const auto holds_it = [&](const Blob& other) {
    const double reach_m = kPartReachM + other.height_m;
    return other.first_ns < blob.first_ns && other.last_ns >= blob.first_ns &&
           other.weight > 4 * blob.weight && salience_of(other) > 0 && blob.far_m > other.near_m - reach_m &&
           blob.near_m < other.far_m + reach_m;
  };
  return (channel.last_object && holds_it(*channel.last_object)) ||
         std::ranges::any_of(channel.linker.open(), holds_it, &ShadowLinker::Open::blob);
}

double SidescanDetector::ping_period_s() const {
  const std::size_t periods = std::min<std::size_t>(stamps_.size() - 1, 16);
  return to_seconds(stamps_.back() - stamps_[stamps_.size() - 1 - periods]) /
         static_cast<double>(std::max<std::size_t>(periods, 1));
}

}  // namespace reckon
