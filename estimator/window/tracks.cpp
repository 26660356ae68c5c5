#include "estimator/window/tracks.hpp"

namespace reckon {

int Track::frame_count() const {
  return static_cast<int>(std::ranges::count(sightings, false, &Sighting::by_second));
}

const Sighting* Track::sighting_in(int frame) const {
  const auto found = std::ranges::lower_bound(sightings, frame, {}, &Sighting::frame);
  return found != sightings.end() && found->frame == frame ? &*found : nullptr;
}

void Track::forget_from(int frame) {
  while (!sightings.empty() && sightings.back().frame >= frame) sightings.pop_back();
}

bool Track::move_host(const Pose& T_oldest_host) {
  const Vec3 ray = T_oldest_host.rotation.conjugate() * ray_from(T_oldest_host.translation);
  if (!(ray.z() > 0.1 * ray.norm())) return false;
  coordinates = Vec3(ray.x(), ray.y(), inverse_depth()) / ray.z();
  guess /= ray.z();
  guess_sigma /= ray.z();
  R_oldest_host = T_oldest_host.rotation.toRotationMatrix();
  host_position = T_oldest_host.translation;
  return true;
}

Tracks::Tracks(const Rig& rig) : first_(rig.sensors[rig.find(SensorType::camera).value_or(0)].camera) {
  if (const auto second = rig.second_camera()) second_.emplace(rig.sensors[*second].camera);
}

void Tracks::add_sightings(const Feature& feature, int frame, Track& track) const {
  const auto point = first_.to_point(feature.pixel);
  if (!point) return;
  track.sightings.push_back({frame, false, *point, first_.jacobian(*point) / pixel_size_});
  track.colour = feature.colour;
  track.unseen = 0;
  if (!second_ || !feature.second_pixel) return;
  if (const auto other = second_->to_point(*feature.second_pixel)) {
    track.sightings.push_back(
        {frame, true, *other, second_->jacobian(*other) / (second_->focal_px() * pixel_rad())});
  }
}

void Tracks::observe(const TrackedFrame& tracked, int frame) {
  pixel_size_ = tracked.pixel_size;
  for (auto& entry : tracks_) ++entry.second.unseen;
  for (const Feature& feature : tracked.features) {
    const auto known = tracks_.find(feature.id);
    if (known != tracks_.end() && known->second.unseen > 0) add_sightings(feature, frame, known->second);
  }
}

void Tracks::adopt(const TrackedFrame& tracked, const WindowProblem& problem, std::size_t capacity) {
  // Points of one view lie within a few times one another's distance.
  constexpr double kGuessSpread = 1;
  const Cameras cameras(problem);
  for (const Feature& feature : tracked.features) {
    if (tracks_.size() >= capacity) break;
    if (tracks_.contains(feature.id)) continue;
    Track track;
    add_sightings(feature, problem.newest_frame(), track);
    if (track.sightings.empty()) continue;
    track.R_oldest_host = problem.poses.back().rotation.toRotationMatrix();
    track.host_position = problem.poses.back().translation;
    track.coordinates << track.sightings[0].point, scene_inverse_depth_;
    track.guess = scene_inverse_depth_;
    track.guess_sigma = kGuessSpread * scene_inverse_depth_;
    if (track.sightings.size() > 1) {
      track.inverse_depth_sigma = fit_point(track, cameras, problem.sigma_px).inverse_depth_sigma;
    }
    tracks_.emplace(feature.id, std::move(track));
  }
}

void Tracks::forget_from(int frame) {
  for (auto& entry : tracks_) entry.second.forget_from(frame);
}

void Tracks::move_frame(const Pose& T_new_old) {
  const Mat3 R = T_new_old.rotation.toRotationMatrix();
  for (auto& entry : tracks_) {
    entry.second.R_oldest_host = R * entry.second.R_oldest_host;
    entry.second.host_position = T_new_old * entry.second.host_position;
  }
}

void Tracks::guess_depths() {
  constexpr std::size_t kLeastForMedian = 10;
  std::vector<double> known;
  for (const auto& [id, track] : tracks_) {
    if (track.has_depth()) known.push_back(track.inverse_depth());
  }
  // As the camera comes to rest, the last few with parallax are the nearest, or only seem to be.
  if (known.size() >= std::max(kLeastForMedian, tracks_.size() / 4)) scene_inverse_depth_ = median_of(known);
  for (auto& [id, track] : tracks_) {
    if (track.has_parallax()) {
      // From now on the guess only follows, so that it pulls at nothing.
      track.guess = track.inverse_depth();
      track.guess_sigma = std::max(track.guess, scene_inverse_depth_);
    } else if (!track.remembers_depth) {
      track.guess = track.guess_sigma = scene_inverse_depth_;
    }
  }
}

double Tracks::parallax_px(int from, int to, const Quat& R_from_to) const {
  const Mat3 R = R_from_to.toRotationMatrix();
  std::vector<double> motions;
  for (const auto& [id, track] : tracks_) {
    const Sighting* before = track.sighting_in(from);
    const Sighting* after = track.sighting_in(to);
    if (before == nullptr || after == nullptr) continue;
    const Vec3 ray = R * Vec3(after->point.x(), after->point.y(), 1);
    if (ray.z() > 0)
      motions.push_back((before->to_pixels * (ray.head<2>() / ray.z() - before->point)).norm());
  }
  return motions.empty() ? 0 : median_of(motions) * pixel_size_ * 640 / first_.width();
}

double median_of(std::vector<double>& values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace reckon
