#include <doctest/doctest.h>

#include "app/replay/pipeline.hpp"
#include "recording/command_table.hpp"
#include "support/dives.hpp"
#include "support/stereo_scenario.hpp"

namespace reckon::test {
namespace {

TimeNs dive_stamp(double time_s) {
  return kSimulationStartNs + to_ns(time_s);
}

Result obeying(const Simulation& simulation, const Rig& rig, const std::vector<OperatorCommand>& commands) {
  struct Keeper : EstimatorListener {
    void on_pose(const PoseEstimate& estimate) override { result.poses.push_back(estimate); }
    Result result;
  } keeper;
  Pipeline pipeline(rig, {}, keeper, {}, nullptr, false);
  for (const OperatorCommand& command : commands) pipeline.add(command);
  pipeline.run(*simulation.measurements());
  for (std::size_t id = 0; id < rig.sensors.size(); ++id) keeper.result.status.push_back(pipeline.status(id));
  return keeper.result;
}

Vec2 level_place(const Result& result, double time_s) {
  return result.at(time_s).T_world_body.translation.head<2>();
}

}  // namespace

TEST_CASE("set position moves the corrected pose and leaves the smooth pose and the motion alone") {
  const Simulation simulation(usual_scenario(1, 30));
  const Result plain = obeying(simulation, simulation.rig(), {});
  const Result set =
      obeying(simulation, simulation.rig(), {{dive_stamp(15), CommandKind::set_position, 0, {300, -40}, 2}});
  CHECK(level_place(set, 14.9) == level_place(plain, 14.9));
  CHECK((level_place(set, 15.02) - Vec2(300, -40)).norm() < 0.1);
  CHECK(set.at(15.02).position_sigma_m().x() == doctest::Approx(2).epsilon(0.01));
  CHECK(set.poses.back().jump_count == plain.poses.back().jump_count + 1);
  const Vec2 travel_m = level_place(plain, 29) - level_place(plain, 15);
  CHECK((level_place(set, 29) - Vec2(300, -40) - travel_m).norm() < 0.1);
  CHECK((set.at(29).T_smooth_body.translation - plain.at(29).T_smooth_body.translation).norm() < 0.1);
}

TEST_CASE("set position keeps the pose of a vehicle without a compass as certain as it was told") {
  const Simulation simulation(random_scenario(1, {SensorType::imu, SensorType::dvl, SensorType::depth}, 40));
  const Result set =
      obeying(simulation, simulation.rig(), {{dive_stamp(10), CommandKind::set_position, 0, {5, 5}, 1}});
  CHECK((level_place(set, 39) - Vec2(5, 5)).norm() > 10);
  CHECK(set.at(39).position_sigma_m().x() < 3);
}

TEST_CASE("a fix is weighed against the estimate unless it is far off") {
  const Simulation simulation(usual_scenario(1, 30));
  const Geodetic origin = simulation.rig().origin.value_or(Geodetic());
  const Result plain = obeying(simulation, simulation.rig(), {});
  const double sigma_m = plain.at(15).position_sigma_m().x();
  const auto moved_north_m = [&](double miss_m) {
    const Geodetic place = to_geodetic(origin, level_place(plain, 15) + Vec2(miss_m, 0));
    const OperatorCommand fix{
        dive_stamp(15), CommandKind::give_fix, 0, {place.latitude_deg, place.longitude_deg}, sigma_m};
    return (level_place(obeying(simulation, simulation.rig(), {fix}), 15.1) - level_place(plain, 15.1)).x();
  };
  CHECK(moved_north_m(2 * sigma_m) / sigma_m == doctest::Approx(1).epsilon(0.15));
  CHECK(std::abs(moved_north_m(500) - 500) < 0.05);
}

TEST_CASE("a fix puts a vehicle without an origin on the Earth") {
  const Simulation simulation(usual_scenario(1, 20));
  Rig rig = simulation.rig();
  rig.origin.reset();
  const Result result =
      obeying(simulation, rig, {{dive_stamp(10), CommandKind::give_fix, 0, {-41.3, 174.8}, 3}});
  CHECK(!result.at(9).geodetic);
  CHECK(to_north_east({-41.3, 174.8}, result.at(10.02).geodetic.value_or(Geodetic())).norm() < 0.1);
}

TEST_CASE("zero depth makes the gauge's depth zero and it stays so") {
  const Simulation simulation(usual_scenario(2, 30));
  const Result plain = obeying(simulation, simulation.rig(), {});
  const Result zeroed = obeying(simulation, simulation.rig(), {{dive_stamp(5), CommandKind::zero_depth}});
  const double gauge_m =
      (plain.at(5).T_world_body * simulation.rig().sensors[kDepth].T_body_sensor.translation).z();
  for (const double time_s : {5.1, 29.0}) {
    const Vec3 change_m =
        zeroed.at(time_s).T_world_body.translation - plain.at(time_s).T_world_body.translation;
    CHECK((change_m + Vec3(0, 0, gauge_m)).norm() < 0.1);
  }
  CHECK(zeroed.status[kDepth].used == plain.status[kDepth].used);
}

TEST_CASE("a sensor that is switched off is dropped until it is switched on") {
  for (const SensorId sensor : {kImu, kDvl, kDepth}) {
    const Simulation simulation(usual_scenario(1, 30));
    const Result result = obeying(simulation, simulation.rig(),
                                  {{dive_stamp(10), CommandKind::sensor_off, sensor},
                                   {dive_stamp(14), CommandKind::sensor_on, sensor}});
    const auto dropped = static_cast<double>(result.status[sensor].dropped);
    CHECK(std::abs(dropped - 4 * simulation.rig().sensors[sensor].rate_hz) <= 2);
    CHECK(result.status[sensor].condition == SensorCondition::ok);
    CHECK(dive_time_s(result.at(12).time_ns) < 12.5);
    CHECK(position_error(simulation, result.poses.back()).norm() < 2);
  }
}

TEST_CASE("vision stops with its first camera and starts again") {
  const Simulation simulation(stereo_scenario(8, true));
  const Result result =
      obeying(simulation, simulation.rig(),
              {{dive_stamp(3), CommandKind::sensor_off, 0}, {dive_stamp(5), CommandKind::sensor_on, 0}});
  for (const SensorId camera : {0, 1}) {
    CHECK(result.status[camera].dropped >= 19);
    CHECK(dive_time_s(result.status[camera].last_used_ns) > 7);
  }
  const Result plain = obeying(simulation, simulation.rig(), {});
  CHECK((level_place(result, 7.9) - level_place(plain, 7.9)).norm() < 0.3);
}

TEST_CASE("a broken table of commands is refused with its line") {
  const TempDir temp;
  const Rig rig = usual_scenario(1).rig;
  const auto error_of = [&](const std::string& row) {
    const fs::path file =
        write_file(temp / "commands.csv", "#\n5,sensor_off,gone,0,0,0\n7,zero_depth,,0,0,0\n" + row);
    return input_error_of([&] { CHECK(read_commands(file, rig, {"gone"}).size() == 2); });
  };
  CHECK(error_of("9,sensor_on,dvl1,0,0,0\n") == "no error");
  check_contains(error_of("9,sensor_on,dvl9,0,0,0\n"), "commands.csv:4: the dive has no sensor 'dvl9'");
  check_contains(error_of("6,zero_depth,,0,0,0\n"), "must rise");
  check_contains(error_of("9,give_fix,,91,0,1\n"), "latitude");
  check_contains(error_of("9,set_position,,nan,0,1\n"), "100 km");
  check_contains(error_of("9,zero_dept,,0,0,0\n"), "zero_depth");
}

}  // namespace reckon::test
