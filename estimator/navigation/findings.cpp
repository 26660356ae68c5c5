// The part of Navigator that only tells what it knows.
#include "estimator/navigation/navigator.hpp"

namespace reckon {
namespace {

/// Fish pass sooner than this.
constexpr double kToleratedVisionDisputeS = 0.7;

}  // namespace

TimeNs Navigator::last_used_ns(SensorType type) const {
  TimeNs latest_ns = kNever;
  for (std::size_t id = 0; id < status_.size(); ++id) {
    if (rig_->sensors[id].type == type) latest_ns = std::max(latest_ns, status_[id].last_used_ns);
  }
  return latest_ns;
}

TimeNs Navigator::last_heading_source_ns() const {
  const auto imu = rig_->find(SensorType::imu);
  if (imu && frame_.earth().knows_north() &&
      rig_->sensors[*imu].gyroscope.bias_sigma.maxCoeff() < kEarthRateRadS) {
    return time_ns();
  }
  TimeNs latest_ns = last_used_ns(SensorType::fix);
  for (const Aid& aid : aids_) {
    if (const auto* ahrs = std::get_if<AttitudeAid>(&aid))
      latest_ns = std::max(latest_ns, ahrs->heading_used_ns());
  }
  return latest_ns;
}

TimeNs Navigator::last_aided_ns() const {
  return std::max({last_used_ns(SensorType::dvl), last_used_ns(SensorType::fix),
                   last_used_ns(SensorType::camera), landmarks_ ? landmarks_->matched_ns() : kNever});
}

bool Navigator::has_scale() const {
  return !camera_ || camera_->has_scale(filter_) ||
         to_seconds(time_ns() - last_used_ns(SensorType::dvl)) < settings_->recovery_s;
}

bool Navigator::disputes_vision() const {
  const auto camera = rig_->find(SensorType::camera);
  return camera && status_[*camera].last.outcome == Outcome::rejected &&
         to_seconds(time_ns() - last_aided_ns()) > kToleratedVisionDisputeS;
}

double Navigator::velocity_dispute_s() const {
  double longest_s = 0;
  for (std::size_t id = 0; id < aids_.size(); ++id) {
    const auto* dvl = std::get_if<DvlAid>(&aids_[id]);
    if (dvl != nullptr && status_[id].last.outcome == Outcome::rejected) {
      longest_s = std::max(longest_s, dvl->dispute_s());
    }
  }
  return std::min(longest_s, to_seconds(time_ns() - last_used_ns(SensorType::dvl)));
}

void Navigator::describe_submap(Submap& submap) const {
  if (!landmarks_) return;
  landmarks_->submap().describe(filter_, submap);
  submap.time_ns = time_ns();
  submap.frame_moves = frame_.move_count();
  submap.is_tied = {frame_.has_position(), frame_.has_heading(), frame_.has_depth()};
  submap.was_measured = {last_used_ns(SensorType::fix) >= submap.start_ns,
                         last_heading_source_ns() >= submap.start_ns,
                         last_used_ns(SensorType::depth) >= submap.start_ns};
  if (camera_) {
    submap.baseline_scale = 1 + filter_.parameter(camera_->scale_index());
    submap.baseline_scale_sigma = std::sqrt(filter_.variance(camera_->scale_index()));
  }
  submap.landmark_size_m = 0;
  for (const Sensor& sensor : rig_->sensors) {
    if (sights_landmarks(sensor.type))
      submap.landmark_size_m = std::max(submap.landmark_size_m, sensor.sigma.x() / 2);
  }
}

std::vector<Calibration> Navigator::calibration(SensorId sensor) const {
  const auto parameter = [this](std::string_view name, int index) {
    return Calibration{name, {filter_.parameter(index)}, {std::sqrt(filter_.variance(index))}};
  };
  const auto bias = [&](std::string_view name, int index, const Vec3& bias_body) {
    const Mat3 R = rig_->sensors[sensor].T_body_sensor.rotation.conjugate().toRotationMatrix();
    const Mat3 variance_body = filter_.covariance().matrix().block<3, 3>(index, index);
    const Vec3 value = R * bias_body;
    const Vec3 sigma = (R * variance_body * R.transpose()).diagonal().cwiseSqrt();
    return Calibration{name, {value.begin(), value.end()}, {sigma.begin(), sigma.end()}};
  };
  std::vector<Calibration> found;
  if (const auto* dvl = std::get_if<DvlAid>(&aids_[sensor])) {
    found.push_back(parameter("scale_error", dvl->scale_index()));
    if (const auto first = dvl->bias_index()) {
      Calibration& learnt = found.emplace_back(Calibration{"bias_m_s"});
      for (int index = *first; index < *first + 3; ++index) {
        learnt.value.push_back(filter_.parameter(index));
        learnt.sigma.push_back(std::sqrt(filter_.variance(index)));
      }
    }
  } else if (const auto* ahrs = std::get_if<AttitudeAid>(&aids_[sensor])) {
    found.push_back(parameter("heading_offset_rad", ahrs->offset_index()));
  } else if (camera_ && sensor == rig_->find(SensorType::camera)) {
    found.push_back(parameter("time_offset_s", camera_->offset_index()));
  } else if (camera_ && sensor == rig_->second_camera()) {
    found.push_back(parameter("baseline_error", camera_->scale_index()));
  } else if (sensor == rig_->inertial_sensor()) {
    found.push_back(bias("gyroscope_bias_rad_s", kGyroBias, filter_.nav().gyro_bias));
    if (rig_->sensors[sensor].type == SensorType::imu) {
      found.push_back(bias("accelerometer_bias_m_s2", kAccelBias, filter_.nav().accel_bias));
    }
  }
  return found;
}

}  // namespace reckon
