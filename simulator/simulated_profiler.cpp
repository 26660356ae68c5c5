#include "simulator/simulated_profiler.hpp"

#include "estimator/geometry/rotation.hpp"
#include "simulator/simulated_sensor.hpp"
#include "simulator/stretches.hpp"

namespace reckon {
namespace {

double beam_rate_hz(const Sensor& sensor, const ProfilerPlan& plan) {
  constexpr double kTurnS = 4;
  return sensor.rate_hz > 0 ? sensor.rate_hz : 2 * kPi / kTurnS / std::max(std::abs(plan.step_rad), 1e-3);
}

}  // namespace

SimulatedProfiler::SimulatedProfiler(const World& world, SensorId id)
    : world_(world),
      id_(id),
      sensor_(world.scenario.rig.sensors.at(id)),
      faults_(world.scenario.faults.at(id)),
      random_(world.scenario.seed, sensor_.name),
      rate_hz_(beam_rate_hz(sensor_, faults_.profiler)),
      phase_(random_.uniform()) {}

std::optional<Arrival> SimulatedProfiler::next() {
  while (time_s() <= world_.path.duration_s()) {
    const double now_s = time_s();
    const double angle_rad = wrap_angle(static_cast<double>(count_++) * faults_.profiler.step_rad);
    const Pose T_world_head = world_.path.T_world_body(now_s) * sensor_.T_body_sensor;
    const Vec3 beam = T_world_head.rotation * Vec3(std::cos(angle_rad), std::sin(angle_rad), 0);
    const double range_m =
        echo_m(world_.scene.range_m({T_world_head.translation, beam, 0, faults_.profiler.range_m}));
    if (random_.chance(faults_.dropout_probability) || is_within(faults_.dropouts_s, now_s)) continue;
    const TimeNs time_ns = kSimulationStartNs + to_ns(now_s);
    return Arrival{time_ns + to_ns(sensor_.latency_s), {time_ns, id_, ProfilerSample{angle_rad, range_m}}};
  }
  return std::nullopt;
}

double SimulatedProfiler::echo_m(double true_m) {
  const ProfilerPlan& plan = faults_.profiler;
  // Every beam draws all of these, so that one kind of fault does not change where the others fall.
  const bool is_lost = random_.chance(plan.lost_probability);
  const bool is_multipath = random_.chance(plan.multipath_probability);
  const bool is_clutter = random_.chance(plan.clutter_probability);
  const double wildness = random_.chance(faults_.outlier_probability) ? kOutlierSigmas : 1;
  const double share = random_.uniform();
  double range_m = true_m;
  if (is_multipath) range_m = (1.2 + 0.8 * share) * true_m;
  if (is_clutter) range_m = (0.1 + 0.8 * share) * std::min(true_m, plan.range_m);
  range_m += random_.normal(wildness * sensor_.sigma.y());
  return is_lost || range_m <= 0 || range_m > plan.range_m ? NAN : range_m;
}

}  // namespace reckon
