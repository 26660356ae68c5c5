#include "support/sighted_dives.hpp"

#include <doctest/doctest.h>

#include <iostream>

#include "app/replay/pipeline.hpp"
#include "common/sample_table.hpp"
#include "estimator/smoother/smoother.hpp"

namespace reckon::test {
namespace {

struct VariantRun : EstimatorListener {
  VariantRun(const Rig& rig, const Variant& variant)
      : deaf_to(rig.find(variant.deaf_to)),
        pipeline(rig, variant.settings, *this,
                 {[this](const MapPoint& point) { result.points.push_back(point); }}) {
    if (variant.smooths) smoother.emplace(rig, variant.settings, nodes, shapes);
  }

  void on_pose(const PoseEstimate& pose) override { result.poses.push_back(pose); }
  void on_settled(const Timeline::Entry& entry, const FusionReport& /*report*/) override {
    if (smoother) smoother->add(entry);
  }

  SightedResult finish() {
    pipeline.finish();
    if (smoother) smoother->finish([this](const StampedPose& pose) { result.smoothed.push_back(pose); });
    for (std::size_t id = 0; id < pipeline.estimator().rig().sensors.size(); ++id) {
      result.status.push_back(pipeline.status(static_cast<SensorId>(id)));
      result.calibration.push_back(pipeline.estimator().settled().calibration(static_cast<SensorId>(id)));
    }
    result.window = pipeline.summary().value_or(VisionSummary()).window;
    if (const Mapper* mapper = pipeline.mapper()) {
      result.mapping = mapper->status();
      result.atlas = mapper->atlas();
      result.map = mapper->saved();
    }
    REQUIRE(!result.poses.empty());
    return std::move(result);
  }

  std::optional<SensorId> deaf_to;
  SightedResult result;
  MemorySpool nodes;
  MemorySpool shapes;
  std::optional<Smoother> smoother;
  Pipeline pipeline;
};

}  // namespace

bool is_thorough() {
  return std::getenv("RECKON_THOROUGH") != nullptr;
}

bool skips_unless_thorough() {
  if (!is_thorough()) std::cout << "SKIPPED: ./dev accuracy runs this one\n";
  return !is_thorough();
}

Scenario scenario_named(const std::string& name, std::uint64_t seed) {
  Scenario scenario = load_scenario(RECKON_SOURCE_DIR "/config/scenarios/" + name + ".yaml");
  scenario.seed = seed;
  return scenario;
}

void give_tracks(Scenario& scenario, const TrackPlan& plan) {
  scenario.faults_of("cam0").camera.tracks = plan;
}

SensorFaults& add_typical(Scenario& scenario, SensorType type) {
  Sensor sensor = random_scenario(1, {type}, 1).rig.sensors[0];
  sensor.T_body_sensor = {Quat::Identity(), {-0.2, 0.1, 0.15}};
  return scenario.add(sensor);
}

void keep_only(Scenario& scenario, const std::vector<std::string>& sensors) {
  for (const std::string& name : scenario.rig.sensor_names()) {
    if (std::ranges::find(sensors, name) == sensors.end()) scenario.remove(name);
  }
  REQUIRE(scenario.rig.sensors.size() == sensors.size());
}

std::vector<SightedResult> see(const Simulation& simulation, const std::vector<Variant>& variants) {
  std::deque<VariantRun> runs;
  for (const Variant& variant : variants) runs.emplace_back(simulation.rig(), variant);
  const auto stream = simulation.measurements();
  while (const auto arrival = stream->next()) {
    for (std::size_t k = 0; k < runs.size(); ++k) {
      Arrival given = *arrival;
      if (variants[k].tamper) variants[k].tamper(given);
      if (runs[k].deaf_to != given.measurement.sensor) runs[k].pipeline.add(given);
    }
  }
  std::vector<SightedResult> results;
  results.reserve(runs.size());
  for (VariantRun& run : runs) results.push_back(run.finish());
  return results;
}

SightedResult see(const Simulation& simulation) {
  return see(simulation, {Variant()})[0];
}

Score score_of(const Simulation& simulation, const std::vector<StampedPose>& poses, Alignment alignment) {
  std::vector<StampedPose> reference;
  reference.reserve(poses.size());
  for (const StampedPose& pose : poses)
    reference.push_back({pose.time_ns, simulation.truth(pose.time_ns).T_world_frame});
  std::size_t next = 0;
  const auto found =
      score(reference, [&] { return next < poses.size() ? std::optional(poses[next++]) : std::nullopt; },
            {alignment});
  REQUIRE(found.has_value());
  return found.value_or(Score());
}

Score score_of(const Simulation& simulation, const Result& result, Alignment alignment) {
  std::vector<StampedPose> poses;
  poses.reserve(result.poses.size());
  for (const PoseEstimate& pose : result.poses) poses.push_back({pose.time_ns, pose.T_world_body});
  return score_of(simulation, poses, alignment);
}

double scale_error(const Simulation& simulation, const Result& result) {
  const auto spread = [&](const std::function<Vec3(const PoseEstimate&)>& position_of) {
    Vec3 mean = Vec3::Zero();
    for (const PoseEstimate& pose : result.poses)
      mean += position_of(pose) / static_cast<double>(result.poses.size());
    double sum = 0;
    for (const PoseEstimate& pose : result.poses) sum += (position_of(pose) - mean).squaredNorm();
    return std::sqrt(sum);
  };
  return spread([](const PoseEstimate& pose) { return pose.T_world_body.translation; }) /
             spread([&](const PoseEstimate& pose) {
               return simulation.truth(pose.time_ns).T_world_frame.translation;
             }) -
         1;
}

Vec3 nees_of(const Simulation& simulation, const Result& result) {
  Vec3 sum = Vec3::Zero();
  double count = 0;
  for (int second = 2; second < dive_time_s(result.poses.back().time_ns); ++second, ++count) {
    const PoseEstimate& pose = result.at(second);
    const std::array errors = {position_error(simulation, pose), attitude_error(simulation, pose),
                               velocity_error(simulation, pose)};
    for (Eigen::Index part = 0; part < 3; ++part) {
      const Mat3 covariance = pose.covariance.block<3, 3>(3 * part, 3 * part);
      sum[part] += errors.at(part).dot(covariance.inverse() * errors.at(part)) / 3;
    }
  }
  return sum / count;
}

}  // namespace reckon::test
