#include "app/maps/map_origin.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Exact at the map's centre, which may be far from both origins.
Pose motion_between_origins(const SavedMap& map, const Geodetic& from, const Geodetic& to) {
  constexpr double kBaselineM = 100;
  Vec3 centre_m = Vec3::Zero();
  for (const auto& entry : map.values)
    centre_m += entry.second.position() / static_cast<double>(map.values.size());
  const auto moved = [&](double north_m) {
    return to_north_east(to, to_geodetic(from, {centre_m.x() + north_m, centre_m.y()}));
  };
  const Vec2 place_m = moved(0);
  const Vec2 north = moved(kBaselineM) - place_m;
  const Quat turn = about_down(std::atan2(north.y(), north.x()));
  return {turn, Vec3(place_m.x(), place_m.y(), centre_m.z()) - turn * centre_m};
}

/// Of the error that has its north at `index`, and its east next.
void turn_level_error(LocalMap& local, Eigen::Index index, const Mat3& R) {
  const auto turn = [&R](double& north, double& east) {
    east = R(1, 0) * std::exchange(north, R(0, 0) * north + R(0, 1) * east) + R(1, 1) * east;
  };
  Eigen::MatrixXd& information = local.information;
  turn(local.gradient[index], local.gradient[index + 1]);
  for (Eigen::Index k = 0; k < information.rows(); ++k)
    turn(information(k, index), information(k, index + 1));
  for (Eigen::Index k = 0; k < information.rows(); ++k)
    turn(information(index, k), information(index + 1, k));
}

}  // namespace

void move_to_origin(SavedMap& map, const Geodetic& from, const Geodetic& to) {
  if (from.latitude_deg == to.latitude_deg && from.longitude_deg == to.longitude_deg) return;
  const Pose T_to_from = motion_between_origins(map, from, to);
  const Mat3 R = T_to_from.rotation.toRotationMatrix();
  const auto move = [&T_to_from](MapValue& value) {
    value.T_world_item.translation = T_to_from * value.position();
    if (value.is_vehicle) value.T_world_item.rotation = T_to_from.rotation * value.T_world_item.rotation;
  };
  for (auto& entry : map.values) move(entry.second);
  for (LocalMap& local : map.maps) {
    Eigen::Index index = 0;
    for (MapValue& mean : local.means) {
      move(mean);
      turn_level_error(local, index, R);
      if (mean.is_vehicle) turn_level_error(local, index + mean.position_index(), R);
      index += mean.size();
    }
  }
}

}  // namespace reckon
