#include "estimator/vision/given_tracks.hpp"

#include <algorithm>
#include <tuple>

namespace reckon {
namespace {

constexpr std::size_t kGivenGridSide = 8;

void sort_sound_points(std::span<const TrackedPixel> points, std::vector<TrackedPixel>& sorted) {
  sorted.assign(points.begin(), points.end());
  std::erase_if(sorted,
                [](const TrackedPixel& p) { return !std::isfinite(p.u_px) || !std::isfinite(p.v_px); });
  const auto by_id = [](const TrackedPixel& a, const TrackedPixel& b) { return a.id < b.id; };
  std::stable_sort(sorted.begin(), sorted.end(), by_id);
  const auto same_id = [](const TrackedPixel& a, const TrackedPixel& b) { return a.id == b.id; };
  sorted.erase(std::unique(sorted.begin(), sorted.end(), same_id), sorted.end());
}

const TrackedPixel* find_track_point(const std::vector<TrackedPixel>& sorted, std::uint64_t id) {
  const auto found = std::ranges::lower_bound(sorted, id, {}, &TrackedPixel::id);
  return found != sorted.end() && found->id == id ? &*found : nullptr;
}

}  // namespace

GivenTracks::GivenTracks(const Rig& rig, const Settings& settings) : max_features_(settings.max_features) {
  const CameraModel& camera = rig.sensors.at(rig.find(SensorType::camera).value_or(0)).camera;
  size_px_ = Vec2(std::max(camera.width, 1), std::max(camera.height, 1));
  frame_.given = true;
}

const TrackedFrame& GivenTracks::track(TimeNs time_ns, std::span<const TrackedPixel> first,
                                       std::span<const TrackedPixel> second) {
  sort_sound_points(first, first_);
  sort_sound_points(second, second_);
  std::erase_if(doubted_, [this](std::uint64_t id) { return find_track_point(first_, id) == nullptr; });
  if (first_.size() > max_features_) keep_the_best();

  frame_.time_ns = time_ns;
  frame_.features.clear();
  followed_.clear();
  for (const TrackedPixel& point : first_) {
    Feature& feature = frame_.features.emplace_back(Feature{point.id, {point.u_px, point.v_px}});
    if (const TrackedPixel* partner = find_track_point(second_, point.id))
      feature.second_pixel = Vec2(partner->u_px, partner->v_px);
    followed_.push_back(point.id);
  }
  return frame_;
}

void GivenTracks::drop(std::span<const std::uint64_t> ids) {
  for (const std::uint64_t id : ids) {
    const auto place = std::ranges::lower_bound(doubted_, id);
    if (place == doubted_.end() || *place != id) doubted_.insert(place, id);
  }
}

void GivenTracks::keep_the_best() {
  // Doubted, new, how many others its cell has, and the place from the end: the least wins. A high id is
  // usually a young track, with more of its life ahead.
  using Rank = std::tuple<bool, bool, int, std::size_t>;
  std::vector<Rank> ranks;
  std::array<int, kGivenGridSide * kGivenGridSide> crowd{};
  const auto cell = [](double share) {
    return static_cast<std::size_t>(std::clamp(share * kGivenGridSide, 0.0, kGivenGridSide - 1.0));
  };
  for (const bool is_new : {false, true}) {
    for (std::size_t back = 0; back < first_.size(); ++back) {
      const TrackedPixel& point = first_[first_.size() - 1 - back];
      if (std::ranges::binary_search(followed_, point.id) == is_new) continue;
      int& others =
          crowd.at(cell(point.v_px / size_px_.y()) * kGivenGridSide + cell(point.u_px / size_px_.x()));
      ranks.emplace_back(std::ranges::binary_search(doubted_, point.id), is_new, others++, back);
    }
  }
  std::sort(ranks.begin(), ranks.end());
  for (std::size_t k = max_features_; k < ranks.size(); ++k)
    first_[first_.size() - 1 - std::get<3>(ranks[k])].u_px = NAN;
  std::erase_if(first_, [](const TrackedPixel& point) { return std::isnan(point.u_px); });
}

}  // namespace reckon
