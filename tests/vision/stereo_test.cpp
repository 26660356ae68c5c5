#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "vision/flat_ground.hpp"

namespace reckon::test {
namespace {

TEST_CASE("features are found in a second camera of any kind and stay on their spots") {
  Sensor second = test_camera();
  Pose mount{Quat::Identity(), {0.1, 0, 0}};
  SUBCASE("parallel") {}
  SUBCASE("a quarter of the image apart") {
    mount.translation.x() = 0.6;
  }
  SUBCASE("above and toed in") {
    mount = {exp_rotation({0.15, 0, 0.05}), {0, 0.3, 0.02}};
  }
  SUBCASE("upside down") {
    mount.rotation = about_down(kPi);
  }
  SUBCASE("of another resolution") {
    second = test_camera(448, 336);
  }
  second.T_body_sensor = mount;
  Flight flight({test_camera(), second});
  for (int i = 0; i < 6; ++i) {
    flight.step({about_down(0.02 * i), {0.03 * i, 0, 0.02 * i}});
    const std::vector<double> errors = flight.errors_px(1);
    CHECK(errors.size() > 125);
    CHECK(quantile(errors, 0.5) < 0.1);
    CHECK(quantile(errors, 1) < 0.6);
  }
}

TEST_CASE("a pair is matched with a calibration that is a little off but not with a wrong one") {
  const auto matches = [](double tilt_rad) {
    Sensor second = test_camera();
    second.T_body_sensor.translation.x() = 0.2;
    Flight flight({test_camera(), second});
    // The tracker has read the rig by now.
    flight.rig.sensors[1].T_body_sensor.rotation = exp_rotation({tilt_rad, 0, 0});
    flight.step({});
    flight.step({});
    return flight.errors_px(1).size();
  };
  CHECK(matches(0.008) > 150);
  CHECK(matches(0.05) < 3);
}

}  // namespace
}  // namespace reckon::test
