#include "simulator/simulated_landmarks.hpp"

#include "estimator/geometry/rotation.hpp"
#include "simulator/simulated_sensor.hpp"
#include "simulator/stretches.hpp"

namespace reckon {

SimulatedLandmarks::SimulatedLandmarks(const World& world, const ObjectField& objects, SensorId id)
    : world_(world),
      objects_(objects),
      id_(id),
      sensor_(world.scenario.rig.sensors.at(id)),
      faults_(world.scenario.faults.at(id)),
      plan_(faults_.sightings),
      random_(world.scenario.seed, sensor_.name),
      phase_(random_.uniform()) {}

std::optional<Arrival> SimulatedLandmarks::next() {
  // A false sighting can wait for a later time, before which true ones are yet to be found.
  const auto is_due = [this] { return !waiting_.empty() && waiting_.begin()->first.first < scan_s(scans_); };
  while (!is_due() && scan_s(scans_) <= world_.path.duration_s()) scan();
  if (waiting_.empty()) return std::nullopt;
  const auto first = waiting_.extract(waiting_.begin());
  const TimeNs time_ns = kSimulationStartNs + to_ns(first.key().first);
  return Arrival{time_ns + to_ns(sensor_.latency_s), {time_ns, id_, first.mapped()}};
}

void SimulatedLandmarks::scan() {
  const double now_s = scan_s(scans_);
  const double then_s = scan_s(++scans_);
  const Pose now = T_world_sensor(now_s);
  const Pose then = plan_.abeam ? T_world_sensor(then_s) : now;
  objects_.find_near(now.translation.head<2>(),
                     plan_.range_m[1] + (then.translation - now.translation).norm(), near_);
  const Pose from_now = now.inverse();
  const Pose from_then = then.inverse();
  if (!plan_.abeam && random_.chance(faults_.dropout_probability)) return;
  for (const std::size_t object : near_) {
    const Vec3& point_m = objects_.all()[object].position_m;
    if (!plan_.abeam) {
      sight(now_s, from_now, object);
    } else if ((from_now * point_m).x() > 0 && (from_then * point_m).x() <= 0 &&
               !random_.chance(faults_.dropout_probability)) {
      const double time_s = passing_s(point_m, now_s, then_s);
      sight(time_s, T_world_sensor(time_s).inverse(), object);
    }
  }
}

double SimulatedLandmarks::passing_s(const Vec3& point_m, double before_s, double after_s) const {
  constexpr double kToleranceS = 1e-4;
  while (after_s - before_s > kToleranceS) {
    const double middle_s = (before_s + after_s) / 2;
    ((T_world_sensor(middle_s).inverse() * point_m).x() > 0 ? before_s : after_s) = middle_s;
  }
  return before_s;
}

std::optional<LandmarkSample> SimulatedLandmarks::in_view(const Pose& T_sensor_world,
                                                          const Vec3& point_m) const {
  const auto is_between = [](double value, const auto& ends) { return ends[0] <= value && value <= ends[1]; };
  const Vec3 p = T_sensor_world * point_m;
  const LandmarkSample sample{p.norm(), std::atan2(p.y(), p.x()), std::atan2(-p.z(), p.head<2>().norm())};
  // A field of view may reach across the stern.
  const double middle_rad = (plan_.bearing_rad[0] + plan_.bearing_rad[1]) / 2;
  if (std::abs(wrap_angle(sample.bearing_rad - middle_rad)) > plan_.bearing_rad[1] - middle_rad ||
      !is_between(sample.range_m, plan_.range_m) || !is_between(sample.elevation_rad, plan_.elevation_rad)) {
    return std::nullopt;
  }
  return sample;
}

void SimulatedLandmarks::sight(double time_s, const Pose& T_sensor_world, std::size_t object) {
  constexpr double kLongestWaitS = 60;
  auto sample = in_view(T_sensor_world, objects_.all()[object].position_m);
  if (!sample || random_.chance(plan_.miss_probability)) return;
  // Every sighting draws these, so that identities change nothing else.
  const bool is_mistaken = random_.chance(plan_.wrong_identity_share);
  const std::size_t count = objects_.all().size();
  const auto skipped = static_cast<std::size_t>(random_.uniform() * static_cast<double>(count - 1));
  if (plan_.identities)
    sample->id = static_cast<double>(is_mistaken ? (object + 1 + skipped) % count : object);
  report(time_s, *sample);

  // So many false ones, on average, for each true one give their share. Abeam, they come at other times.
  while (random_.chance(plan_.false_share)) {
    imagine(plan_.abeam ? time_s + kLongestWaitS * random_.uniform() : time_s);
  }
}

void SimulatedLandmarks::imagine(double time_s) {
  constexpr int kTries = 200;
  const Pose pose = T_world_sensor(time_s);
  const Pose T_sensor_world = pose.inverse();
  const Vec3 ahead = pose.rotation * Vec3::UnitX();
  const auto offset_m = [this] { return plan_.range_m[1] * (2 * random_.uniform() - 1); };
  for (int k = 0; k < kTries; ++k) {
    // At the height of one of the objects about, where a false sighting is hardest to tell from a true one.
    const auto like = static_cast<std::size_t>(random_.uniform() * static_cast<double>(near_.size()));
    Vec3 point_m = pose.translation + Vec3{offset_m(), offset_m(), 0};
    point_m.z() = objects_.all()[near_[like]].position_m.z();
    if (plan_.abeam) point_m -= ahead * ahead.dot(point_m - pose.translation);
    if (const auto sample = in_view(T_sensor_world, point_m)) {
      report(time_s, *sample);
      return;
    }
  }
}

void SimulatedLandmarks::report(double time_s, LandmarkSample sample) {
  const double wildness = random_.chance(faults_.outlier_probability) ? kOutlierSigmas : 1;
  const Vec3 noise = random_.normal(wildness * sensor_.sigma);
  sample.range_m += noise.x();
  sample.bearing_rad = wrap_angle(sample.bearing_rad + noise.y());
  sample.elevation_rad = std::clamp(sample.elevation_rad + noise.z(), -kPi / 2, kPi / 2);
  if (sample.range_m <= 0 || time_s > world_.path.duration_s() || is_within(faults_.dropouts_s, time_s))
    return;
  waiting_.emplace(std::pair(time_s, sample.bearing_rad), sample);
}

}  // namespace reckon
