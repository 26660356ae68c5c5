#include <doctest/doctest.h>

#include "estimator/geometry/earth.hpp"
#include "estimator/geometry/rotation.hpp"
#include "simulator/random.hpp"

namespace reckon::test {

TEST_CASE("log undoes exp from zero to half a turn") {
  Random random(1, "rotation");
  for (const double angle : {0.0, 1e-12, 1e-6, 0.00999, 0.01001, 1.0, kPi - 1e-9}) {
    const Vec3 axis = random.normal(Vec3::Ones()).normalized();
    const Quat q = exp_rotation(angle * axis);
    CHECK(q.angularDistance(Quat(Eigen::AngleAxisd(angle, axis))) < 1e-14);
    CHECK((log_rotation(q) - angle * axis).norm() < 1e-12);
    CHECK((log_rotation(Quat(-q.coeffs())) - angle * axis).norm() < 1e-12);
  }
}

TEST_CASE("roll pitch and yaw are Rz Ry Rx and survive a vertical nose") {
  CHECK((from_rpy({0, 0, kPi / 2}) * Vec3::UnitX() - Vec3::UnitY()).norm() < 1e-12);
  CHECK((from_rpy({0, kPi / 2, 1}) * Vec3::UnitX() + Vec3::UnitZ()).norm() < 1e-12);
  CHECK((from_rpy({kPi / 2, 0, 1}) * Vec3::UnitY() - Vec3::UnitZ()).norm() < 1e-12);
  for (const double pitch : {0.3, -1.2, kPi / 2, -kPi / 2, kPi / 2 - 1e-7}) {
    const Quat q = from_rpy({0.7, pitch, -2.1});
    CHECK(from_rpy(to_rpy(q)).angularDistance(q) < 1e-8);
  }
}

TEST_CASE("north and east match the known lengths of a degree") {
  // WGS 84 at 45 degrees: 111,131.78 m of latitude and 78,846.84 m of longitude.
  const Geodetic origin{45, 179.9995};
  CHECK(to_north_east(origin, {45.001, 179.9995}).x() == doctest::Approx(111.13178).epsilon(1e-6));
  CHECK(to_north_east(origin, {45, -179.9995}).y() == doctest::Approx(78.84684).epsilon(1e-6));
  const Vec2 far(-40e3, 65e3);
  CHECK((to_north_east(origin, to_geodetic(origin, far)) - far).norm() < 1e-6);
}

TEST_CASE("gravity and the Earth's axis follow the latitude") {
  CHECK(Earth({0, 0}).gravity(Vec3::Zero()).z() == doctest::Approx(9.780325).epsilon(1e-6));
  CHECK(Earth({90, 0}).gravity(Vec3::Zero()).z() == doctest::Approx(9.832185).epsilon(1e-6));
  CHECK((Earth({30, 0}).rate(Vec3::Zero()) / kEarthRateRadS - Vec3(std::sqrt(0.75), 0, -0.5)).norm() < 1e-12);
  CHECK(Earth().rate(Vec3::Ones()).norm() == 0);
}

TEST_CASE("true north away from the origin is where the latitude grows") {
  const Geodetic origin{70, 20};
  const Vec2 here(8e3, 30e3);
  Geodetic further = to_geodetic(origin, here);
  further.latitude_deg += 1e-4;
  const Vec2 step = to_north_east(origin, further) - here;
  const double expected = std::atan2(step.y(), step.x());
  CHECK(std::abs(expected) > 0.01);
  CHECK(std::abs(Earth(origin).true_north_rad({here.x(), here.y(), 0}) - expected) < 1e-4);
}

}  // namespace reckon::test
