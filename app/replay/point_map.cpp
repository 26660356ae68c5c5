#include "app/replay/point_map.hpp"

#include "common/bytes.hpp"
#include "recording/output_file.hpp"

namespace reckon {
namespace {

/// The stamp's two parts, the position, and the bytes of colour and source as one number.
using SpooledPoint = std::array<double, 6>;

constexpr Colour kSonarColour = {230, 159, 0};
constexpr double kFarthestPointM = 1e9;

}  // namespace

PointMap::PointMap(const Rig& rig, Spool& points, Spool& poses) : rig_(rig), points_(points), poses_(poses) {
  for (const Sensor& sensor : rig.sensors) sieves_.emplace_back(sensor.sigma.y());
}

void PointMap::add_point(const MapPoint& point) {
  const Sensor& camera = rig_.sensors[rig_.find(SensorType::camera).value()];
  keep(point.time_ns, camera.T_body_sensor * point.position_m, point.colour, PointSource::camera);
}

void PointMap::add_beam(const Measurement& beam) {
  sift(beam.sensor, {beam.time_ns, std::get<ProfilerSample>(beam.sample)});
}

void PointMap::flush_beams() {
  for (std::size_t id = 0; id < sieves_.size(); ++id) {
    for (int k = 0; k < EchoSieve::kDelay; ++k) sift(static_cast<SensorId>(id), {});
  }
}

void PointMap::sift(SensorId sonar, const EchoSieve::Beam& beam) {
  const auto echo = sieves_.at(sonar).add(beam);
  if (!echo) return;
  const Vec3 direction(std::cos(echo->sample.angle_rad), std::sin(echo->sample.angle_rad), 0);
  keep(echo->time_ns, rig_.sensors[sonar].T_body_sensor * Vec3(echo->sample.range_m * direction),
       kSonarColour, PointSource::sonar);
}

void PointMap::keep(TimeNs time_ns, const Vec3& position_body_m, const Colour& colour, PointSource source) {
  const auto stamp = split_stamp(time_ns);
  const std::array<std::uint8_t, 4> look = {colour[0], colour[1], colour[2],
                                            static_cast<std::uint8_t>(source)};
  const Vec3& p = position_body_m;
  const SpooledPoint values = {stamp[0], stamp[1], p.x(),
                               p.y(),    p.z(),    static_cast<double>(std::bit_cast<std::uint32_t>(look))};
  points_.write(count_++ * values.size(), values);
}

void PointMap::for_each(const std::function<void(const WorldPoint&)>& take) {
  SpooledPoint v{};
  for (std::uint64_t index = 0; index < count_; ++index) {
    points_.read(index * v.size(), v);
    const TimeNs time_ns = joined_stamp(v[0], v[1]);
    if (is_chosen_ && !is_chosen_(time_ns)) continue;
    const auto T_world_body = poses_.at(time_ns);
    if (!T_world_body) continue;
    const Vec3 position_m = *T_world_body * Vec3(v[2], v[3], v[4]);
    const auto look = std::bit_cast<std::array<std::uint8_t, 4>>(static_cast<std::uint32_t>(v[5]));
    if (position_m.norm() < kFarthestPointM)
      take({position_m, {look[0], look[1], look[2]}, static_cast<PointSource>(look[3])});
  }
}

PointCounts write_ply(const std::filesystem::path& file, PointMap& map,
                      const std::function<void(const WorldPoint&)>& also) {
  PointCounts counts{};
  map.for_each([&counts](const WorldPoint& point) { ++counts.at(static_cast<std::size_t>(point.source)); });
  OutputFile out(file);
  out.write(
      "ply\nformat binary_little_endian 1.0\ncomment reckon map version 1\n"
      "comment x north, y east, z down, in metres; source 0 camera, 1 sonar\n");
  out.write("element vertex " + std::to_string(counts[0] + counts[1]) + "\n");
  out.write(
      "property float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar source\nend_header\n");
  map.for_each([&](const WorldPoint& point) {
    std::array<std::uint8_t, 16> vertex{};
    for (int axis = 0; axis < 3; ++axis)
      store(vertex, sizeof(float) * axis, static_cast<float>(point.position_m[axis]));
    std::ranges::copy(point.colour, &vertex[3 * sizeof(float)]);
    vertex.back() = static_cast<std::uint8_t>(point.source);
    out.write(text_of(vertex));
    also(point);
  });
  out.commit();
  return counts;
}

}  // namespace reckon
