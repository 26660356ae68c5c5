#include <doctest/doctest.h>

#include <future>

#include "app/service/inlet.hpp"
#include "support/dives.hpp"
#include "support/process.hpp"
#include "support/stereo_scenario.hpp"

namespace reckon::test {
namespace {

/// A camera whose frames are both tracked and recorded. The test plays all three threads.
struct SharedCamera {
  static Vehicle stereo_vehicle() { return {stereo_scenario(2, true).rig}; }

  void deliver(int count) {
    for (int k = 0; k < count; ++k) {
      Frame* frame = inlet.take_frame(0);
      REQUIRE(frame != nullptr);
      frame->time_ns = ++delivered;
      frame->size = 1;
      inlet.push_frame(*frame);
    }
  }
  std::vector<const Frame*> collect() {
    std::vector<const Frame*> frames;
    for (const Frame* frame : mailbox.collect()) {
      if (frame != nullptr) frames.push_back(frame);
    }
    std::ranges::sort(frames, {}, &Frame::time_ns);
    return frames;
  }
  TimeNs record_one() {
    RecordFeed::Frames& frames = record.frames.at(0);
    REQUIRE(frames.waiting.front() != nullptr);
    const TimeNs time_ns = (*frames.waiting.front())->time_ns;
    frames.pool->give_back(**frames.waiting.front());
    frames.waiting.pop();
    return time_ns;
  }

  Vehicle vehicle = stereo_vehicle();
  std::shared_ptr<Doorbell> bell = std::make_shared<Doorbell>();
  RecordFeed record{vehicle};
  VisionLinks vision{vehicle.rig, vehicle.settings, bell};
  FrameMailbox& mailbox = vision.cameras.at(0).frames;
  LossCounts losses = LossCounts(vehicle.rig.sensors.size());
  Inlet inlet{vehicle.rig, {0}, 1000, *bell, losses, &record, 0, &vision};
  TimeNs delivered = 0;
};

/// The test's thread plays the filter's, in made-up time.
struct PriorRequest : EstimatorListener {
  static constexpr TimeNs kFrameNs = kSimulationStartNs + 2'005'000'000;

  PriorRequest() {
    feed_imu_until(kFrameNs - 1);
    answer = std::async(std::launch::async,
                        [this] { return exchange.fetch_prior(kFrameNs, stop.get_token()) != nullptr; });
    REQUIRE(bell->wait(std::chrono::seconds(60)));
    REQUIRE(!exchange.serve(estimator, 0));
  }
  PriorRequest(const PriorRequest&) = delete;
  PriorRequest& operator=(const PriorRequest&) = delete;
  ~PriorRequest() override { stop.request_stop(); }

  void on_pose(const PoseEstimate& /*estimate*/) override {}
  void feed_imu_until(TimeNs end_ns) {
    for (; imu_ns <= end_ns; imu_ns += 10'000'000)
      estimator.add({imu_ns, rig.inertial_sensor().value_or(0), ImuSample{{}, {0, 0, -9.81}}});
  }

  Rig rig = stereo_scenario(2, true).rig;
  Estimator estimator{rig, {}, *this};
  std::shared_ptr<Doorbell> bell = std::make_shared<Doorbell>();
  WindowExchange exchange{rig, {}, bell};
  TimeNs imu_ns = kSimulationStartNs;
  std::stop_source stop;
  std::future<bool> answer;
};

}  // namespace

TEST_CASE("a tracker that is behind gets the newest frames and the recorder gets all") {
  SharedCamera camera;
  for (TimeNs k = 1; k <= 50; ++k) {
    camera.deliver(1);
    CHECK(camera.record_one() == k);
  }
  const auto frames = camera.collect();
  REQUIRE(frames.size() == 2);
  CHECK(frames[0]->time_ns == 49);
  CHECK(frames[1]->time_ns == 50);
  CHECK(camera.vision.dropped[0] == 48);
}

TEST_CASE("a stuck tracker and a stuck recorder keep their frames and leave the camera its own") {
  SharedCamera camera;
  camera.deliver(RecordFeed::Frames::kWaiting);
  for (const Frame* frame : camera.collect()) camera.mailbox.release(*frame);
  std::map<TimeNs, const Frame*> held;
  for (int k = 0; k < 50; ++k) {
    camera.deliver(1);
    for (const Frame* frame : camera.collect()) held[frame->time_ns] = frame;
  }
  CHECK(held.size() == FrameMailbox::kMostHeld);
  for (const auto& frame : held) CHECK(frame.second->time_ns == frame.first);
  for (TimeNs k = 1; std::cmp_less_equal(k, RecordFeed::Frames::kWaiting); ++k)
    CHECK(camera.record_one() == k);

  for (const auto& frame : held) camera.mailbox.release(*frame.second);
  camera.deliver(1);
  CHECK(camera.collect().size() == 1);
}

TEST_CASE("a prior waits for the IMU") {
  PriorRequest request;
  CHECK(!request.exchange.serve(request.estimator, request.exchange.due_ns() - 1));
  request.feed_imu_until(PriorRequest::kFrameNs + 10'000'000);
  CHECK(request.exchange.serve(request.estimator, 0));
  CHECK(request.answer.get());
  CHECK(request.exchange.due_ns() == kMaxTimeNs);
}

TEST_CASE("a prior is given up when all falls silent") {
  PriorRequest request;
  CHECK(request.exchange.due_ns() <= to_ns(1));
  CHECK(request.exchange.serve(request.estimator, request.exchange.due_ns()));
  CHECK(!request.answer.get());
}

TEST_CASE("a prior is given up at a stop") {
  PriorRequest request;
  request.stop.request_stop();
  CHECK(!request.answer.get());
}

}  // namespace reckon::test
