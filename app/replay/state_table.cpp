#include "app/replay/state_table.hpp"

#include "common/number_text.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {

StateTable::StateTable(const std::filesystem::path& file) : file_(file) {
  file_.write(
      "timestamp_ns,north_m,east_m,down_m,sigma_north_m,sigma_east_m,sigma_down_m,"
      "roll_rad,pitch_rad,yaw_rad,sigma_tilt_north_rad,sigma_tilt_east_rad,sigma_heading_rad,"
      "v_north_m_s,v_east_m_s,v_down_m_s,sigma_v_north_m_s,sigma_v_east_m_s,sigma_v_down_m_s,"
      "smooth_north_m,smooth_east_m,smooth_down_m,smooth_roll_rad,smooth_pitch_rad,smooth_yaw_rad,"
      "latitude_deg,longitude_deg,valid,jump_count,has_scale\n");
}

void StateTable::write(const PoseEstimate& estimate) {
  line_ = std::to_string(estimate.time_ns);
  for (const Vec3& triple : {estimate.T_world_body.translation, estimate.position_sigma_m(),
                             to_rpy(estimate.T_world_body.rotation), estimate.attitude_sigma_rad(),
                             estimate.v_world, estimate.velocity_sigma_m_s(),
                             estimate.T_smooth_body.translation, to_rpy(estimate.T_smooth_body.rotation)}) {
    for (const double value : triple) append_fixed(line_ += ',', value, 6);
  }
  const Geodetic place = estimate.geodetic.value_or(Geodetic{NAN, NAN});
  for (const double degrees : {place.latitude_deg, place.longitude_deg})
    append_fixed(line_ += ',', degrees, 9);
  line_ += estimate.valid() ? ",1," : ",0,";
  line_ += std::to_string(estimate.jump_count);
  file_.write(line_ += estimate.has_scale ? ",1\n" : ",0\n");
}

}  // namespace reckon
