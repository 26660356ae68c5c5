#include "simulator/camera/track_source.hpp"

#include "simulator/stretches.hpp"

namespace reckon {

TrackSource::TrackSource(const World& world, SensorId camera)
    : world_(world),
      id_(camera),
      leader_id_(leading_camera(world.scenario.rig, camera)),
      plan_(world.scenario.faults.at(leader_id_).camera.tracks.value_or(TrackPlan())),
      sigma_px_(world.scenario.faults.at(id_).camera.tracks.value_or(plan_).sigma_px),
      lens_(world.scenario.rig.sensors[id_].camera),
      leader_lens_(world.scenario.rig.sensors[leader_id_].camera),
      camera_(world.scenario, id_),
      leader_(world.scenario, leader_id_),
      shoal_(world),
      picking_(Random(world.scenario.seed, world.scenario.rig.sensors[leader_id_].name + "/spots").dice()),
      errors_(world.scenario.seed, world.scenario.rig.sensors[id_].name + "/noise") {}

std::vector<TrackedPixel> TrackSource::at(TimeNs stamp_ns) {
  const Sensor& leader = world_.scenario.rig.sensors[leader_id_];
  while (frame_stamp_ns(leader, followed_frames_) <= stamp_ns)
    follow(frame_stamp_ns(leader, followed_frames_++));

  std::vector<TrackedPixel> tracks;
  const auto report = [&](const Spot& spot, const Vec2& true_pixel) {
    const Vec2 pixel = with_errors(true_pixel);
    if (pixel.minCoeff() < 0 || pixel.x() > lens_.width() - 1 || pixel.y() > lens_.height() - 1) return;
    tracks.push_back({spot.id, pixel.x(), pixel.y()});
  };
  if (id_ == leader_id_) {
    for (const Spot& spot : spots_) {
      if (spot.pixel) report(spot, *spot.pixel);
    }
  } else if (!is_within(world_.scenario.water.blackouts_s, camera_.exposure_s(stamp_ns))) {
    const View view = view_of(lens_, camera_, stamp_ns);
    for (const Spot& spot : spots_) {
      const auto pixel = sight(view, spot.point);
      if (pixel && !is_behind_fish(view, spot.point)) report(spot, *pixel);
    }
  }
  return tracks;
}

TrackSource::View TrackSource::view_of(const Lens& lens, const TrueCamera& camera, TimeNs stamp_ns) {
  const Pose T_world_camera = camera.T_world_camera(world_.path, stamp_ns);
  return {lens, T_world_camera, T_world_camera.rotation.conjugate().toRotationMatrix(),
          shoal_.at(camera.exposure_s(stamp_ns))};
}

std::optional<Vec2> TrackSource::sight(const View& view, const Vec3& point) const {
  // The point's own surface does not hide it.
  constexpr double kClearanceM = 0.02;
  const Vec3& origin = view.T_world_camera.translation;
  const double range_m = (point - origin).norm();
  if (range_m > plan_.range_m) return std::nullopt;
  auto pixel = view.lens.project(view.R_camera_world * (point - origin));
  if (pixel && world_.scene.range_m({origin, (point - origin) / range_m, 0, range_m - kClearanceM}) != kNoHit)
    pixel.reset();
  return pixel;
}

bool TrackSource::is_behind_fish(const View& view, const Vec3& point) {
  const Vec3& origin = view.T_world_camera.translation;
  const double range_m = (point - origin).norm();
  const Vec3 direction = (point - origin) / range_m;
  return std::ranges::any_of(view.fish,
                             [&](const Fish& fish) { return fish.range_m(origin, direction) < range_m; });
}

void TrackSource::follow(TimeNs stamp_ns) {
  const double time_s = leader_.exposure_s(stamp_ns);
  if (is_within(world_.scenario.water.blackouts_s, time_s)) return spots_.clear();
  const View view = view_of(leader_lens_, leader_, stamp_ns);
  for (Spot& spot : spots_) spot.pixel = time_s < spot.end_s ? sight(view, spot.point) : std::nullopt;
  std::erase_if(spots_, [](const Spot& spot) { return !spot.pixel; });
  pick_spots(view, time_s);
  for (Spot& spot : spots_) {
    if (is_behind_fish(view, spot.point)) spot.pixel.reset();
  }
}

void TrackSource::pick_spots(const View& view, double time_s) {
  // New spots go to the emptier of some tiles of the image, as a tracker spreads its corners.
  constexpr int kTiles = 6;
  constexpr int kCandidates = 4;
  constexpr int kSpareTries = kTiles * kTiles;
  const Vec2 size(view.lens.width(), view.lens.height());
  std::array<std::array<int, kTiles>, kTiles> crowds{};
  const auto crowd_at = [&](const Vec2& pixel) -> int& {
    return crowds[static_cast<int>(kTiles * pixel.x() / size.x())]
                 [static_cast<int>(kTiles * pixel.y() / size.y())];
  };
  for (const Spot& spot : spots_) ++crowd_at(spot.pixel.value_or(Vec2::Zero()));
  const auto any_pixel = [&] {
    return Vec2{picking_.between(0, size.x() - 1), picking_.between(0, size.y() - 1)};
  };

  // Where most of the image shows only water, the search gives up.
  for (auto tries = 2 * (plan_.count - std::ssize(spots_)) + kSpareTries;
       tries > 0 && std::ssize(spots_) < plan_.count; --tries) {
    Vec2 pixel = any_pixel();
    for (int k = 1; k < kCandidates; ++k) {
      if (const Vec2 other = any_pixel(); crowd_at(other) < crowd_at(pixel)) pixel = other;
    }
    const auto point = view.lens.to_point(pixel);
    const auto hit =
        point ? world_.scene.cast(view.T_world_camera.translation,
                                  view.T_world_camera.rotation * Vec3(point->homogeneous()), plan_.range_m)
              : std::nullopt;
    if (hit && hit->range_m > 0) {
      spots_.push_back(
          {next_id_++, hit->point, time_s + plan_.lifetime_s * picking_.between(0.5, 1.5), pixel});
      ++crowd_at(pixel);
    } else {
      crowd_at(pixel) += plan_.count;
    }
  }
}

Vec2 TrackSource::with_errors(const Vec2& pixel) {
  constexpr double kLeastOutlierPx = 5;
  constexpr double kMostOutlierPx = 30;
  const bool is_outlier = errors_.chance(world_.scenario.faults[id_].outlier_probability);
  const double share = errors_.uniform();
  const double way_rad = 2 * kPi * errors_.uniform();
  // A Rayleigh length in any direction is normal along both axes.
  const double length_px = is_outlier ? std::lerp(kLeastOutlierPx, kMostOutlierPx, share)
                                      : sigma_px_ * std::sqrt(-2 * std::log(1 - share));
  return pixel + length_px * Vec2(std::cos(way_rad), std::sin(way_rad));
}

}  // namespace reckon
