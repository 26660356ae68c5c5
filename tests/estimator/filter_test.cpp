#include "estimator/filter/filter.hpp"

#include <doctest/doctest.h>

#include <Eigen/Cholesky>

#include "estimator/aiding/dvl.hpp"
#include "estimator/aiding/point_position.hpp"
#include "estimator/geometry/rotation.hpp"
#include "simulator/random.hpp"

namespace reckon::test {
namespace {

using Eigen::MatrixXd;

MatrixXd random_matrix(int rows, int columns, Random& random) {
  MatrixXd matrix(rows, columns);
  for (double& entry : matrix.reshaped()) entry = random.normal(1);
  return matrix;
}

/// How much the filter knows of a turn of vehicle and map about the vertical: Nᵀ P⁻¹ N.
double heading_information(const Filter& filter) {
  const Vec3 down = Vec3::UnitZ();
  MatrixXd turn = MatrixXd::Zero(filter.covariance().size(), 1);
  turn.topRows(kMotionSize) << down, down.cross(filter.nav().v_world), down.cross(filter.nav().p_world);
  for (const MapState& item : filter.map()) {
    if (item.kind == MapState::Kind::keyframe) turn.middleRows(item.index, 3) = down;
    turn.middleRows(item.position_index(), 3) = down.cross(item.T_world_item.translation);
  }
  return turn.cwiseProduct(MatrixXd(filter.covariance().matrix()).ldlt().solve(turn)).sum();
}

}  // namespace

TEST_CASE("the covariance's operations equal the dense formulas") {
  constexpr int kSize = kNavSize + 4;
  Random random(3, "covariance");
  Covariance covariance(kSize, 0);
  for (int k = 0; k < kSize; ++k) covariance.append(1);
  MatrixXd P = MatrixXd::Identity(kSize, kSize);
  const auto check_after = [&](const MatrixXd& F) {
    P = F * P * F.transpose();
    CHECK((covariance.matrix() - P).norm() < 1e-9 * P.norm());
    CHECK(covariance.matrix() == covariance.matrix().transpose());
  };
  const MatrixXd identity = P;

  const MatrixXd direction = random_matrix(kSize, 1, random);
  covariance.add_along(direction.col(0));
  P += direction * direction.transpose();
  MatrixXd F = identity;
  F.topLeftCorner(kMotionSize, kNavSize) += 0.2 * random_matrix(kMotionSize, kNavSize, random);
  covariance.propagate({{}, F.topLeftCorner(kMotionSize, kNavSize)});
  check_after(F);

  F = identity;
  F.block(6, 6, 3, 3) = random_matrix(3, 3, random);
  F.block(6, 15, 3, 3) = random_matrix(3, 3, random);
  covariance.mix(6, F.block(6, 6, 3, 3), 15, F.block(6, 15, 3, 3));
  check_after(F);

  F = identity;
  F.block(3, 17, 3, 1) = random_matrix(3, 1, random);
  F(1, 1) = 0.5;
  covariance.couple(3, 17, F.block(3, 17, 3, 1));
  covariance.scale(1, 0.5);
  check_after(F);

  MatrixXd H = MatrixXd::Zero(3, kSize);
  H.leftCols(kNavSize + 1) = random_matrix(3, kNavSize + 1, random);
  Observation observation{3, {1, 2, 3}, Mat3::Identity(), H.leftCols(kNavSize)};
  observation.depends_on(kNavSize, H.col(kNavSize));
  const MatrixXd HP = H * P;
  const MatrixXd gain = MatrixXd(HP * H.transpose() + MatrixXd::Identity(3, 3)).ldlt().solve(HP).transpose();
  CHECK((covariance.update(observation) - gain * MatrixXd(observation.residual)).norm() < 1e-7);
  P -= gain * HP;
  CHECK((covariance.matrix() - P).norm() < 1e-7 * P.norm());

  P = covariance.matrix();
  covariance.erase(15, 2);
  F = MatrixXd::Identity(kSize - 2, kSize);
  F.bottomRows(2) = identity.bottomRows(2);
  check_after(F);
}

TEST_CASE("no update tells the filter its heading without a heading source") {
  Random random(5, "null space");
  Filter filter({1, 1, 1});
  const int scale = filter.add_parameter(0.01);
  filter.start({from_rpy({0.3, 0.2, 1}), {1, 0.5, 0}, {30, -20, 10}}, 0.01 * NavMatrix::Identity());
  filter.know_velocity_through(scale);
  filter.add_landmark({4, 1, 2}, Mat3::Identity());
  filter.add_keyframe();
  const MotionNoise noise{1e-6 * Mat3::Identity(), 1e-4 * Mat3::Identity()};
  const auto predict = [&] {
    const Vec3 support = filter.nav().R_world_body.conjugate() * Vec3(0, 0, -0.1 * kStandardGravityMS2);
    filter.predict(
        strapdown(filter.nav(), {0.1, random.normal(Vec3::Constant(0.05)), support}, Earth(), noise));
  };
  for (int step = 0; step < 200; ++step) {
    predict();
    const double before = heading_information(filter);
    Observation velocity =
        observe_velocity(filter.nav(), {}, {}, filter.parameter(scale), scale, Vec3::Zero());
    velocity.residual = random.normal(Vec3::Constant(0.05));
    velocity.noise = 1e-3 * Mat3::Identity();
    filter.update(velocity);
    filter.update(observe_position(filter.nav(), {1, 0, 0}, 2, 1, filter.nav().p_world, 0.5));
    REQUIRE(heading_information(filter) == doctest::Approx(before).epsilon(1e-4));
  }
}

TEST_CASE("keyframes and landmarks are bounded and follow the vehicle's corrections") {
  Filter filter({0, 1, 2});
  NavMatrix P = NavMatrix::Zero();
  P.diagonal().segment<3>(kPosition).setConstant(100);
  filter.start({}, P);
  const auto first = filter.add_landmark({1, 0, 0}, Mat3::Identity());
  CHECK(filter.add_keyframe().has_value());
  CHECK(filter.add_landmark({0, 2, 0}, 4 * Mat3::Identity()).has_value());
  CHECK(!filter.add_keyframe().has_value());
  CHECK(!filter.add_landmark(Vec3::Zero(), Mat3::Identity()).has_value());

  filter.remove(first.value_or(99));
  filter.update(observe_position(filter.nav(), Vec3::Zero(), 0, 3, {5, 0, 0}, 1e-3));
  REQUIRE(filter.map().size() == 2);
  CHECK((filter.map()[0].T_world_item.translation - Vec3(5, 0, 0)).norm() < 1e-5);
  CHECK((filter.map()[1].T_world_item.translation - Vec3(5, 2, 0)).norm() < 1e-5);
  CHECK(filter.variance(filter.map()[1].index) == doctest::Approx(4));

  filter.move_frame({about_down(kPi / 2), {0, 0, 1}});
  filter.doubt_heading(Vec3::Zero(), 0.1);
  filter.doubt_place(0, 2);
  CHECK((filter.map()[1].T_world_item.translation - Vec3(-2, 5, 1)).norm() < 1e-5);
  CHECK(filter.variance(filter.map()[1].index) == doctest::Approx(4 + 0.25 + 4));
  CHECK(filter.add_landmark(Vec3::Zero(), Mat3::Identity()).has_value());
}

TEST_CASE("the covariance stays positive through 100000 updates of nearly no noise") {
  Filter filter({});
  filter.start({Quat::Identity(), {1, 0, 0}}, NavMatrix::Identity());
  for (int step = 0; step < 100'000; ++step) {
    filter.predict(
        strapdown(filter.nav(), {0.01, Vec3::Zero(), {0, 0, -0.01 * kStandardGravityMS2}}, Earth(), {}));
    filter.update(observe_position(filter.nav(), Vec3::Zero(), 0, 3, filter.nav().p_world, 1e-12));
  }
  const MatrixXd P = filter.covariance().matrix();
  CHECK(P.allFinite());
  CHECK(P.ldlt().isPositive());
  CHECK(P(kPosition, kPosition) < 1e-12);
}

}  // namespace reckon::test
