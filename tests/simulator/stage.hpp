#pragma once

#include <doctest/doctest.h>

#include "simulator/camera/renderer.hpp"
#include "simulator/simulation.hpp"
#include "support/files.hpp"

namespace reckon::test {

/// One of the project's scenarios in still, clear water, with images of half the width and height.
inline Scenario staged(const std::string& name) {
  Scenario scenario = load_scenario(source_file("config/scenarios/" + name + ".yaml"));
  scenario.water = {};
  for (Sensor& sensor : scenario.rig.sensors) {
    sensor.camera.width /= 2;
    sensor.camera.height /= 2;
    for (double& value : sensor.camera.intrinsics) value /= 2;
  }
  return scenario;
}

/// Straight and level, to the north at 0.5 m/s.
inline PathPlan northward(double depth_m, double duration_s) {
  return {{{{0, 0, depth_m}}, {{0.5 * duration_s, 0, depth_m}, std::nullopt, duration_s}}};
}

inline TimeNs stamp_at(double time_s) {
  return kSimulationStartNs + to_ns(time_s);
}

inline SensorId sensor_id(const Simulation& simulation, const std::string& name) {
  return simulation.rig().find(name).value_or(-1);
}

inline Picture picture_of(const Simulation& simulation, const std::string& camera, double time_s) {
  return Renderer(simulation.world(), sensor_id(simulation, camera)).render(stamp_at(time_s));
}

inline std::vector<Arrival> arrivals_of(const Simulation& simulation, const std::string& sensor) {
  std::vector<Arrival> arrivals;
  const auto stream = simulation.measurements();
  while (const auto arrival = stream->next()) {
    if (arrival->measurement.sensor == sensor_id(simulation, sensor)) arrivals.push_back(*arrival);
  }
  return arrivals;
}

/// Bilinear, in a grey picture, at least a pixel from its edges.
inline double grey_at(const Picture& picture, const Vec2& pixel) {
  const int x = static_cast<int>(pixel.x());
  const int y = static_cast<int>(pixel.y());
  const auto in_row = [&](int row) {
    return std::lerp(picture.values.at(row * picture.width + x),
                     picture.values.at(row * picture.width + x + 1), pixel.x() - x);
  };
  return std::lerp(in_row(y), in_row(y + 1), pixel.y() - y);
}

/// The direction in the world of a camera's pixel.
inline Vec3 ray_of(const Lens& lens, const Pose& T_world_camera, const Vec2& pixel) {
  return T_world_camera.rotation *
         Vec3(lens.to_point(pixel).value_or(Vec2::Zero()).homogeneous().normalized());
}

}  // namespace reckon::test
