#include "estimator/sidescan/shadow_linker.hpp"

#include <algorithm>
#include <utility>

namespace reckon {
namespace {

/// Speckle may break a shadow for one ping.
constexpr std::uint64_t kMostMissedPings = 1;
/// A ridge or a pipeline is reported in pieces.
constexpr double kLongestBlobS = 120;

Blob blob_of(const Shadow& shadow, TimeNs time_ns, std::uint64_t ping, double altitude_m) {
  const double weight = std::max(shadow.height_m, 1e-6);
  return {.first_ns = time_ns,
          .last_ns = time_ns,
          .first_ping = ping,
          .last_ping = ping,
          .near_m = shadow.highlight_from_m,
          .far_m = shadow.to_m,
          .height_m = shadow.height_m,
          .is_open_ended = shadow.is_open_ended,
          .peak_highlight_sigmas = shadow.highlight_sigmas,
          .shadow_sigmas_squared = std::pow(std::max(shadow.shadow_sigmas, 0.0), 2),
          .weight = weight,
          .highlight_sigmas = weight * shadow.highlight_sigmas,
          .shadow_level = weight * shadow.level,
          .altitude_m = weight * altitude_m,
          .highlight_from_m = weight * std::hypot(shadow.highlight_from_m, altitude_m),
          .shadow_from_m = weight * std::hypot(shadow.from_m, altitude_m)};
}

}  // namespace

void Blob::absorb(const Blob& other) {
  last_ns = std::max(last_ns, other.last_ns);
  last_ping = std::max(last_ping, other.last_ping);
  near_m = std::min(near_m, other.near_m);
  far_m = std::max(far_m, other.far_m);
  height_m = std::max(height_m, other.height_m);
  is_open_ended = is_open_ended || other.is_open_ended;
  is_cut = is_cut || other.is_cut;
  peak_highlight_sigmas = std::max(peak_highlight_sigmas, other.peak_highlight_sigmas);
  shadow_sigmas_squared += other.shadow_sigmas_squared;
  weight += other.weight;
  highlight_sigmas += other.highlight_sigmas;
  shadow_level += other.shadow_level;
  after_first_s += other.after_first_s + other.weight * to_seconds(other.first_ns - first_ns);
  altitude_m += other.altitude_m;
  highlight_from_m += other.highlight_from_m;
  shadow_from_m += other.shadow_from_m;
}

std::vector<Blob> ShadowLinker::add(const std::vector<Shadow>& shadows, TimeNs time_ns, std::uint64_t ping,
                                    double altitude_m) {
  // Each open blob's extent in this ping. The list stays in the order of their starts.
  struct Linked {
    Open open;
    double from_m = INFINITY;
    double to_m = 0;
  };
  std::vector<Linked> all;
  for (const Open& open : open_) all.push_back({open});
  for (const Shadow& shadow : shadows) {
    const auto touches = [&shadow](const Linked& one) {
      return one.open.from_m <= shadow.to_m && shadow.from_m <= one.open.to_m;
    };
    Linked added{{blob_of(shadow, time_ns, ping, altitude_m), INFINITY, 0}, shadow.from_m, shadow.to_m};
    added.open.blob.is_cut = is_first_ping_;
    const auto eldest = std::ranges::find_if(all, touches);
    if (eldest == all.end()) {
      all.push_back(added);
      continue;
    }
    const auto join = [&eldest](const Linked& other) {
      eldest->open.blob.absorb(other.open.blob);
      eldest->open.from_m = std::min(eldest->open.from_m, other.open.from_m);
      eldest->open.to_m = std::max(eldest->open.to_m, other.open.to_m);
      eldest->from_m = std::min(eldest->from_m, other.from_m);
      eldest->to_m = std::max(eldest->to_m, other.to_m);
    };
    join(added);
    for (auto other = eldest + 1; other != all.end(); ++other) {
      if (touches(*other)) join(*other);
    }
    all.erase(std::remove_if(eldest + 1, all.end(), touches), all.end());
  }
  is_first_ping_ = false;

  std::vector<Blob> ended;
  open_.clear();
  for (Linked& one : all) {
    Blob& blob = one.open.blob;
    if (blob.last_ping == ping) one.open = {blob, one.from_m, one.to_m};
    if (to_seconds(blob.last_ns - blob.first_ns) > kLongestBlobS) {
      blob.is_cut = is_first_ping_ = true;
      ended.push_back(blob);
    } else if (ping - blob.last_ping > kMostMissedPings) {
      ended.push_back(blob);
    } else {
      open_.push_back(one.open);
    }
  }
  return ended;
}

std::vector<Blob> ShadowLinker::cut() {
  std::vector<Blob> ended;
  for (Open& open : std::exchange(open_, {})) {
    open.blob.is_cut = true;
    ended.push_back(open.blob);
  }
  is_first_ping_ = true;
  return ended;
}

}  // namespace reckon
