#include "simulator/sidescan/simulated_sidescan.hpp"

#include "simulator/simulated_sensor.hpp"
#include "simulator/stretches.hpp"

namespace reckon {

SimulatedSidescan::SimulatedSidescan(const World& world, const ObjectField& objects, SensorId id)
    : path_(world.path),
      id_(id),
      sensor_(world.scenario.rig.sensors.at(id)),
      faults_(world.scenario.faults.at(id)),
      ground_(world, objects, faults_.sidescan),
      transducer_(faults_.sidescan),
      random_(world.scenario.seed, sensor_.name),
      phase_(random_.uniform()) {}

std::optional<Arrival> SimulatedSidescan::next() {
  while (time_s() <= path_.duration_s()) {
    const double now_s = time_s();
    ++count_;
    const Dice dice = random_.dice();
    const double noise =
        faults_.sidescan.noise * (random_.chance(faults_.outlier_probability) ? kOutlierSigmas : 1);
    if (random_.chance(faults_.dropout_probability) || is_within(faults_.dropouts_s, now_s)) continue;
    const Pose pose = path_.T_world_body(now_s) * sensor_.T_body_sensor;
    // The sensor's latency is that of the sightings which are found in the pings.
    const TimeNs time_ns = kSimulationStartNs + to_ns(now_s);
    Arrival arrival{time_ns, {time_ns, id_, SidescanSample{}}};
    arrival.ping =
        std::make_shared<Ping>(Ping{listen(pose, -1, noise, dice.of(0)), listen(pose, 1, noise, dice.of(1))});
    return arrival;
  }
  return std::nullopt;
}

EchoLine SimulatedSidescan::listen(const Pose& T_world_sensor, int side, double noise, Dice dice) {
  const Mat3 axes = T_world_sensor.rotation.toRotationMatrix();
  const Vec3 right = Vec3::UnitZ().cross(axes.col(0)).normalized();
  const Fan fan{T_world_sensor.translation, std::copysign(1.0, side * right.dot(axes.col(1))) * right,
                axes.col(0).cross(right), axes.col(0)};
  const Vec2 sensor_z(fan.outward.dot(axes.col(2)), fan.downward.dot(axes.col(2)));
  ground_.cut(fan, bare_);
  const double width_rad = sensor_.sidescan.beam_width_rad;
  const std::vector<SeabedObject> objects = ground_.objects_in(fan, width_rad);
  if (objects.empty() || bare_.spots.empty()) {
    transducer_.hear(bare_, sensor_z, 1);
  } else {
    // Three slices that spread as widely along the track as a Gaussian beam does.
    for (const double squint : {-0.52, 0.0, 0.52}) {
      with_objects_ = bare_;
      for (const SeabedObject& object : objects)
        ground_.raise(object, fan, squint * width_rad, with_objects_);
      transducer_.hear(with_objects_, sensor_z, 1.0 / 3);
    }
  }
  return transducer_.take_line(fan.origin_m.z(), noise, dice);
}

}  // namespace reckon
