#include <doctest/doctest.h>

#include "estimator/aiding/attitude.hpp"
#include "estimator/aiding/dvl.hpp"
#include "estimator/aiding/point_position.hpp"
#include "estimator/geometry/relative_pose.hpp"
#include "estimator/geometry/rotation.hpp"
#include "estimator/output/body_estimate.hpp"
#include "simulator/random.hpp"

namespace reckon::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kStep = 1e-5;

MatrixXd numeric_jacobian(const NavState& state, const std::function<VectorXd(const NavState&)>& function) {
  MatrixXd jacobian(function(state).size(), kNavSize);
  for (int k = 0; k < kNavSize; ++k) {
    const NavVector step = kStep * NavVector::Unit(k);
    jacobian.col(k) = (function(plus(state, step)) - function(plus(state, -step))) / (2 * kStep);
  }
  return jacobian;
}

void check_same(const MatrixXd& analytic, const MatrixXd& numeric, double tolerance = 1e-7) {
  CHECK(numeric.norm() > 0.1);
  CHECK((analytic - numeric).cwiseAbs().maxCoeff() < tolerance);
}

void check_observation(const NavState& state, const std::function<Observation(const NavState&)>& observe) {
  check_same(observe(state).nav_jacobian, numeric_jacobian(state, [&](const NavState& moved) -> VectorXd {
               return -observe(moved).residual;
             }));
}

/// Random states; the first has its nose straight up.
void for_random_states(const std::function<void(const NavState&, Random&)>& check) {
  Random random(7, "jacobians");
  for (int trial = 0; trial < 20; ++trial) {
    const Quat attitude =
        trial == 0 ? from_rpy({0, kPi / 2, 0}) : exp_rotation(random.normal(Vec3::Constant(2)));
    check({attitude, random.normal(Vec3::Constant(2)), random.normal(Vec3::Constant(10)),
           random.normal(Vec3::Constant(0.05)), random.normal(Vec3::Constant(0.1))},
          random);
  }
}

}  // namespace

TEST_CASE("the Jacobian of one pose in another is the numeric one") {
  for_random_states([](const NavState& state, Random& random) {
    const Pose a{state.R_world_body, state.p_world};
    const Pose b{exp_rotation(random.normal(Vec3::Constant(2))), random.normal(Vec3::Constant(10))};
    const auto error_at = [&](const VectorXd& step) {
      const auto shifted = [&step](const Pose& pose, int at) {
        return Pose{exp_rotation(step.segment<3>(at)) * pose.rotation,
                    pose.translation + step.segment<3>(at + 3)};
      };
      return pose_error(shifted(a, 0).inverse() * shifted(b, 6), a.inverse() * b);
    };
    MatrixXd numeric(6, 12);
    for (int k = 0; k < 12; ++k)
      numeric.col(k) =
          (error_at(kStep * VectorXd::Unit(12, k)) - error_at(-kStep * VectorXd::Unit(12, k))) / (2 * kStep);
    check_same(relative_pose_jacobian(a, b), numeric);
  });
}

TEST_CASE("the left Jacobian agrees with a numeric one") {
  for (const double angle : {0.0, 0.009, 0.011, 3.0}) {
    const Vec3 phi = angle * Vec3(1, -2, 2) / 3;
    Mat3 numeric;
    for (int k = 0; k < 3; ++k) {
      const Vec3 step = kStep * Vec3::Unit(k);
      numeric.col(k) =
          log_rotation(exp_rotation(phi + step) * exp_rotation(phi - step).conjugate()) / (2 * kStep);
    }
    check_same(left_jacobian(phi), numeric);
  }
}

TEST_CASE("minus undoes plus") {
  for_random_states([](const NavState& state, Random& random) {
    NavVector error;
    for (double& entry : error) entry = random.normal(0.5);
    CHECK((minus(plus(state, error), state) - error).norm() < 1e-12);
  });
}

TEST_CASE("each motion model's Jacobian agrees with a numeric one") {
  for_random_states([](const NavState& state, Random& random) {
    const Increment step{0.1, random.normal(Vec3::Constant(0.1)), random.normal(Vec3::Ones())};
    const Earth earth({40, 10});
    const std::vector<std::function<Transition(const NavState&)>> models = {
        [&](const NavState& from) { return strapdown(from, step, earth, {}); },
        [&](const NavState& from) { return constant_velocity(from, step, earth, {}); },
        [&](const NavState& from) { return coast(from, step.dt_s, {}); }};
    for (const auto& model : models) {
      const Transition transition = model(state);
      const MatrixXd numeric = numeric_jacobian(state, [&](const NavState& moved) -> VectorXd {
        return minus(model(moved).next, transition.next).head<kMotionSize>();
      });
      // The models leave out how gravity grows with depth, which is 2e-7 over this step.
      check_same(transition.jacobian, numeric, 3e-7);
    }
  });
}

TEST_CASE("the DVL's Jacobian agrees with a numeric one") {
  for_random_states([](const NavState& state, Random& random) {
    const Pose mounting{exp_rotation(random.normal(Vec3::Ones())), random.normal(Vec3::Ones())};
    const Vec3 gyro = random.normal(Vec3::Constant(0.3));
    const auto observe = [&](const NavState& at, double scale) {
      return observe_velocity(at, {gyro - at.gyro_bias, Mat3::Zero(), -1}, mounting, scale, kNavSize,
                              Vec3::Zero());
    };
    check_observation(state, [&](const NavState& at) { return observe(at, 0.05); });
    check_same(observe(state, 0.05).extra[0].jacobian,
               (observe(state, 0.05 - kStep).residual - observe(state, 0.05 + kStep).residual) / (2 * kStep));
  });
}

TEST_CASE("the Jacobians of depth and fix agree with numeric ones") {
  for_random_states([](const NavState& state, Random& random) {
    const Vec3 arm = random.normal(Vec3::Ones());
    check_observation(state,
                      [&](const NavState& at) { return observe_position(at, arm, 2, 1, Vec3::Zero(), 1); });
    check_observation(state,
                      [&](const NavState& at) { return observe_position(at, arm, 0, 2, Vec3::Zero(), 1); });
  });
}

TEST_CASE("the Jacobians of tilt and heading agree with numeric ones") {
  for_random_states([](const NavState& state, Random& random) {
    const double compass_error = random.normal(0.5);
    const Quat measured = about_down(compass_error) * state.R_world_body;
    check_observation(state, [&](const NavState& at) { return observe_tilt(at.R_world_body, measured); });
    check_observation(
        state, [&](const NavState& at) { return observe_heading(at.R_world_body, measured, compass_error); });
    CHECK(observe_heading(state.R_world_body, measured, compass_error - 0.01).residual[0] ==
          doctest::Approx(0.01));
  });
}

TEST_CASE("the Jacobian from the tracked point to the body agrees with a numeric one") {
  for_random_states([](const NavState& state, Random& random) {
    const Vec3 point = random.normal(Vec3::Ones());
    const Vec3 gyro = random.normal(Vec3::Constant(0.3));
    const MatrixXd numeric = numeric_jacobian(state, [&](const NavState& at) {
      VectorXd body(9);
      body << body_pose(at, point).translation,
          log_rotation(at.R_world_body * state.R_world_body.conjugate()),
          at.v_world - at.R_world_body * (gyro - at.gyro_bias).cross(point);
      return body;
    });
    check_same(body_jacobian(state, {gyro - state.gyro_bias, Mat3::Zero(), -1}, point), numeric.leftCols(12));
  });
}

TEST_CASE("a new landmark's cross-covariance is its numeric Jacobian") {
  for_random_states([](const NavState& state, Random& random) {
    const Vec3 offset = random.normal(Vec3::Constant(5));
    Filter filter({0, 0, 1});
    filter.start(state, NavMatrix::Identity());
    filter.add_landmark(offset, Mat3::Identity());
    check_same(filter.covariance().matrix().block(kNavSize, 0, 3, kNavSize),
               numeric_jacobian(state, [&](const NavState& at) -> VectorXd {
                 return at.p_world + at.R_world_body * offset;
               }));
  });
}

}  // namespace reckon::test
