#include <doctest/doctest.h>

#include "app/transmit/external_navigation.hpp"
#include "drivers/nmea/talker.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

ExternalNavigation navigation_of(const std::string& keys, bool is_live = true) {
  return {YamlValue::parse("{" + keys + "}", "test", "autopilot"), is_live};
}

/// Going east at 1 m/s. The smooth pose lies elsewhere, and goes south.
PoseEstimate eastward(double time_s) {
  PoseEstimate pose{.time_ns = to_ns(100 + time_s), .validity = Validity::valid};
  pose.T_world_body = {about_down(kPi / 2), {5, time_s, 7}};
  pose.T_smooth_body = {about_down(kPi), {-time_s, 40, 7}};
  pose.v_world = {0, 1, 0};
  pose.v_body = {1, 0, 0};
  pose.rate_body = {0.1, 0.2, 0.3};
  pose.covariance.diagonal() << 1, 2, 3, 0.01, 0.02, 0.03, 0.04, 0.09, 0.01;
  pose.heading_is_true = true;
  return pose;
}

template <class Wanted>
Wanted sent_for(ExternalNavigation& navigation, const PoseEstimate& pose) {
  const auto letter = navigation.take(pose, pose.time_ns + 1'000'000);
  REQUIRE(letter);
  return std::get<Wanted>(letter.value_or(mavlink::Outbox::Letter()).message);
}

template <class Wanted = mavlink::Odometry>
Wanted first_sent(const std::string& keys, const PoseEstimate& pose) {
  ExternalNavigation navigation = navigation_of(keys);
  return sent_for<Wanted>(navigation, pose);
}

void check_floats(std::span<const float> sent, const std::vector<double>& expected) {
  for (std::size_t k = 0; k < expected.size(); ++k)
    CHECK_MESSAGE(std::abs(sent[k] - expected[k]) < 1e-5, k, ": ", sent[k]);
}

}  // namespace

TEST_CASE("ODOMETRY has the corrected pose in the frames that each autopilot takes") {
  PoseEstimate pose = eastward(2);
  pose.jump_count = 258;
  pose.covariance(0, 1) = pose.covariance(1, 0) = 0.5;
  // A heading that is off to the right turns the velocity to the south, and the DVL does not see it.
  pose.covariance(5, 6) = pose.covariance(6, 5) = -0.03;
  const auto sent = first_sent("kind: px4", pose);
  CHECK(sent.time_us == 102'000'000);
  check_floats(sent.position_m, {5, 2, 7});
  check_floats(sent.orientation_wxyz, {std::sqrt(0.5), 0, 0, std::sqrt(0.5)});
  check_floats(sent.velocity_m_s, {1, 0, 0});
  check_floats(sent.rate_rad_s, {0.1, 0.2, 0.3});
  // Facing east, roll is about the world's y.
  check_floats(sent.pose_covariance,
               {1, 0.5, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0.02, 0, 0, 0.01, 0, 0.03});
  check_floats(sent.velocity_covariance, {0.09, 0, 0, 0, 0, 0, 0.01, 0, 0, 0, 0, 0.02});
  CHECK(sent.reset_counter == 2);
  CHECK(sent.quality == 75);
  CHECK((sent.frame == 1 && sent.child_frame == 12 && sent.estimator_type == 3));
  CHECK(first_sent("kind: ardusub, message: ODOMETRY", pose).frame == 20);
  pose.heading_is_true = false;
  CHECK(first_sent("kind: px4", pose).frame == 20);
}

TEST_CASE("the attitude's covariance is that of roll and pitch and yaw") {
  const Vec3 rpy(0.4, -0.9, 2.2);
  const Vec3 axis(0.3, -0.5, 0.8);
  PoseEstimate pose = eastward(0);
  pose.T_world_body.rotation = from_rpy(rpy);
  pose.covariance.block<3, 3>(3, 3) = axis * axis.transpose();
  const auto sent =
      first_sent<mavlink::VisionPositionEstimate>("kind: ardusub, message: VISION_POSITION_ESTIMATE", pose);
  const Vec3 d = (to_rpy(exp_rotation(1e-7 * axis) * from_rpy(rpy)) - rpy) / 1e-7;
  check_floats(sent.rpy_rad, {0.4, -0.9, 2.2});
  check_floats(std::span(sent.covariance).subspan(15),
               {d[0] * d[0], d[0] * d[1], d[0] * d[2], d[1] * d[1], d[1] * d[2], d[2] * d[2]});
}

TEST_CASE("a delta is the smooth pose's motion along the newer axes and no jump reaches it") {
  ExternalNavigation navigation = navigation_of("kind: ardusub");
  CHECK(!navigation.take(eastward(0), to_ns(100)));
  PoseEstimate pose = eastward(0.1);
  pose.T_world_body.translation.x() += 30;
  pose.T_smooth_body.rotation = about_down(kPi + 0.5);
  const auto sent = sent_for<mavlink::VisionPositionDelta>(navigation, pose);
  CHECK(sent.interval_us == 100'000);
  check_floats(sent.turn_rad, {0, 0, 0.5});
  check_floats(sent.travel_m, {0.1 * std::cos(0.5), -0.1 * std::sin(0.5), 0});
  CHECK(sent.confidence == doctest::Approx(75));
}

TEST_CASE("the vehicle's axes need not be the body's") {
  // The body's x points to the left, so the vehicle faces south and slides east.
  const std::string axes = ", axes_rpy_rad: [0, 0, 1.57079632679]";
  const auto sent = first_sent("kind: px4" + axes, eastward(0));
  check_floats(sent.orientation_wxyz, {0, 0, 0, 1});
  check_floats(sent.velocity_m_s, {0, -1, 0});
  check_floats(sent.rate_rad_s, {0.2, -0.1, 0.3});
  ExternalNavigation navigation = navigation_of("kind: ardusub" + axes);
  navigation.take(eastward(0), to_ns(100));
  check_floats(sent_for<mavlink::VisionPositionDelta>(navigation, eastward(0.1)).travel_m, {0, -0.1, 0});
}

TEST_CASE("messages keep their rate and stop while the pose is invalid or stale") {
  for (const auto& [keys, rate_hz] : {std::pair{"kind: px4", 30}, {"kind: ardusub", 10}}) {
    ExternalNavigation navigation = navigation_of(keys);
    int step = 0;
    const auto count = [&](int poses, Validity validity, double age_s) {
      int sent = 0;
      for (const int end = step + poses; step < end; ++step) {
        PoseEstimate pose = eastward(0.01 * step);
        pose.validity = validity;
        const auto letter = navigation.take(pose, pose.time_ns + to_ns(age_s));
        if (!letter) continue;
        ++sent;
        CHECK(letter->expires_ns == pose.time_ns + 300'000'000);
        if (const auto* delta = std::get_if<mavlink::VisionPositionDelta>(&letter->message))
          CHECK(delta->interval_us <= 100'000);
      }
      return sent;
    };
    CHECK(std::abs(count(1000, Validity::valid, 0.29) - 10 * rate_hz) <= 1);
    CHECK(count(50, Validity::disputed, 0) == 0);
    CHECK(std::abs(count(100, Validity::valid, 0) - rate_hz) <= 1);
    CHECK(count(50, Validity::valid, 0.31) == 0);
    step += 200;
    CHECK(std::abs(count(100, Validity::valid, 0) - rate_hz) <= 1);
    step += 200;
    CHECK(std::abs(count(100, Validity::valid, 0) - rate_hz) <= 1);
  }
}

TEST_CASE("a played dive is stamped on the host's clock and keeps its own intervals") {
  ExternalNavigation navigation = navigation_of("kind: ardusub", /*is_live=*/false);
  navigation.take(eastward(0), to_ns(5000));
  const auto letter = navigation.take(eastward(0.4), to_ns(5000.1)).value_or(mavlink::Outbox::Letter());
  const auto sent = std::get<mavlink::VisionPositionDelta>(letter.message);
  CHECK(sent.time_us == 5'000'100'000);
  CHECK(sent.interval_us == 400'000);
}

TEST_CASE("GGA and HDT give what is known and are empty once it has expired") {
  const auto reports = std::make_shared<Latest<nmea::Report>>();
  nmea::Talker talker({}, reports);
  KeepingLink link;
  talker.restart(0, link);
  const auto sent_at = [&](double time_s) {
    talker.tick(to_ns(time_s), link);
    return std::string(text_of(std::exchange(link.sent, {})));
  };
  const std::string nothing = "$GPGGA,,,,,,0,00,,,M,,M,,*66\r\n$GPHDT,,T*1B\r\n";
  CHECK(sent_at(0) == nothing);
  reports->write({to_ns(0.75),
                  to_ns(2.5),
                  20'000 * nmea::kDayNs + to_ns(45296),
                  {{-33.5, -70.99999999999}},
                  12.345,
                  0.52,
                  -0.001});
  CHECK(sent_at(0.9).empty());
  const std::string known = sent_at(1);
  CHECK(known.starts_with("$GPGGA,123456.750,3330.0000000,S,07100.0000000,W,6,12,0.5,-12.35,M,,M,,*"));
  CHECK(known.ends_with("\r\n$GPHDT,0.00,T*05\r\n"));
  CHECK(sent_at(2).empty());
  CHECK(sent_at(3) == nothing);
}

}  // namespace reckon::test
