#include "app/supervision/progress.hpp"

#include "common/input_error.hpp"

namespace reckon {
namespace {

constexpr std::uint64_t kReportsToHaveWorked = 3;
constexpr std::uint64_t kReportsToBeStuck = 5;

constexpr std::array kPoseBringers = {SensorType::imu, SensorType::gyro,  SensorType::ahrs,
                                      SensorType::dvl, SensorType::depth, SensorType::fix};

}  // namespace

Progress::Progress(const Rig& rig) {
  for (const Sensor& sensor : rig.sensors)
    sensors_.push_back({sensor.name, std::ranges::count(kPoseBringers, sensor.type) > 0});
}

void Progress::note(const FilterHealth& health) {
  std::uint64_t measurements = 0;
  for (std::size_t id = 0; id < sensors_.size(); ++id) {
    const SensorStatus& status = health.sensors.at(id);
    if (sensors_[id].brings_poses && status.condition != SensorCondition::unused)
      measurements += status.used + status.rejected + status.dropped;
  }
  has_new_pose_ = health.poses != last_.poses;
  if (has_new_pose_) {
    ++fruitful_reports_;
    barren_reports_ = 0;
  } else if (measurements != measurements_) {
    ++barren_reports_;
  }
  measurements_ = measurements;
  last_ = health;
}

bool Progress::is_stuck() const {
  return fruitful_reports_ >= kReportsToHaveWorked && barren_reports_ >= kReportsToBeStuck;
}

std::string Progress::summary() const {
  if (is_stuck()) return "stuck: measurements come, but no poses";
  std::string text = "waiting for sensors";
  if (last_.pose_valid) {
    text = "navigating";
  } else if (has_new_pose_) {
    text = "the pose is not valid";
  }
  for (std::size_t id = 0; id < sensors_.size(); ++id) {
    const SensorCondition condition = last_.sensors.at(id).condition;
    if (condition != SensorCondition::ok && condition != SensorCondition::unused)
      text += "; " + in_quotes(sensors_[id].name) + " " + std::string(name_of(condition));
  }
  return text;
}

}  // namespace reckon
