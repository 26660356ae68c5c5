#include "drivers/v4l2/camera.hpp"

#include <doctest/doctest.h>

#include <thread>

#include "common/host_clock.hpp"
#include "drivers/v4l2/stand_in.hpp"
#include "drivers/v4l2/start_up.hpp"
#include "drivers/v4l2/test_pattern.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::v4l2 {
namespace {

constexpr Mode kGrey = {V4L2_PIX_FMT_GREY, 64, 48, 60};
constexpr Mode kJpeg = {V4L2_PIX_FMT_MJPEG, 64, 48, 60};

/// One opening of the camera. A picture with no bytes gets the pattern, and one with no time gets `time_ns`.
struct Script {
  CameraModel model;
  std::vector<Picture> pictures = {{}};
  /// After the last picture, where it is otherwise unplugged.
  bool stalls = false;
};

class ScriptedImager : public Imager {
 public:
  ScriptedImager(Script script, TimeNs time_ns) : script_(std::move(script)), time_ns_(time_ns) {}

  std::optional<Picture> next(const Mode& mode, int timeout_ms) override {
    if (shown_ == script_.pictures.size()) {
      unplugged_ = !script_.stalls;
      if (script_.stalls) std::this_thread::sleep_for(std::chrono::milliseconds(timeout_ms));
      return std::nullopt;
    }
    Picture picture = script_.pictures[shown_++];
    pattern_ = test_pattern(mode, picture.sequence);
    if (picture.bytes.empty()) picture.bytes = pattern_;
    if (picture.time_ns == 0) picture.time_ns = time_ns_;
    return picture;
  }
  [[nodiscard]] bool is_unplugged() const override { return unplugged_; }

 private:
  Script script_;
  TimeNs time_ns_;
  std::size_t shown_ = 0;
  std::vector<std::uint8_t> pattern_;
  bool unplugged_ = false;
};

/// Runs the real driver through the scripts, at 30 Hz.
struct Shoot : test::KeepingSink {
  explicit Shoot(const std::vector<Script>& scripts, const std::string& keys = "{}",
                 bool pool_is_empty = false)
      : no_frames(pool_is_empty) {
    std::stop_source stop;
    std::size_t openings = 0;
    Camera camera(read_settings(test::setup_of(keys, {SensorType::camera}, 30)),
                  [&](ShortText&) -> std::unique_ptr<VideoNode> {
                    if (openings == scripts.size()) {
                      stop.request_stop();
                      return nullptr;
                    }
                    const Script& script = scripts[openings++];
                    return make_stand_in(script.model, std::make_unique<ScriptedImager>(script, time_ns));
                  });
    camera.run(stop.get_token(), *this);
  }
  Frame* take_frame(SensorId camera) override {
    return no_frames ? nullptr : KeepingSink::take_frame(camera);
  }
  void report(const DeviceStatus& reported) override {
    status = reported;
    (status.state == DeviceState::streaming ? notice : problem) = status.problem.view();
  }

  bool no_frames;
  TimeNs time_ns = (host_now_ns() - 200'000'000) / 1000 * 1000;
  std::string notice;
  std::string problem;
};

bool holds(const Frame& frame, const std::vector<std::uint8_t>& image) {
  return std::ranges::equal(Bytes(frame.buffer).first(frame.size), image);
}

TEST_CASE("every format arrives whole and without its padding") {
  for (const Format& format : kFormats) {
    const Mode mode = {format.fourcc, 64, 48, 30};
    const Shoot shoot({{{{{format.fourcc, 32, 24, 30}, mode}}, {{0}, {1}, {2}, {3}, {4}, {5}}}});
    REQUIRE(shoot.frames.size() == 6);
    CHECK(holds(shoot.frames[5], test_pattern(mode, 5)));
    CHECK(shoot.frames[5].format == format.pixels);
    CHECK(shoot.frames[5].width == 64);
    CHECK(shoot.frames[5].height == 48);
    CHECK(shoot.notice.empty());
    CHECK(shoot.status.identity.view() == "Emulated camera, 64x48 " + std::string(format.name) + " at 30 Hz");
  }
}

TEST_CASE("compression is chosen only for the rate or by the key") {
  const Mode slow = {V4L2_PIX_FMT_YUYV, 64, 48, 5};
  CHECK(Shoot({{{{kJpeg, kGrey}}}}).frames.at(0).format == PixelFormat::grey8);
  CHECK(Shoot({{{{kJpeg, kGrey}}}}, "{format: mjpeg}").frames.at(0).format == PixelFormat::jpeg);
  CHECK(Shoot({{{{slow, kJpeg}}}}).frames.at(0).format == PixelFormat::jpeg);
  CHECK(Shoot({{{{slow, kJpeg}}}}, "{format: yuyv}").notice == "it runs at 5 Hz, not 30");
}

TEST_CASE("a camera that will not do is refused by cause") {
  const auto refused = [](const CameraModel& model, const std::string& cause,
                          const std::string& keys = "{}") {
    const Shoot shoot({{model}}, keys);
    CHECK(shoot.frames.empty());
    test::check_contains(shoot.problem, cause);
  };
  const auto failing = [](unsigned long request, int failure) {
    return CameraModel{.modes = {kGrey}, .failing_request = request, .failure = failure};
  };
  refused({{{V4L2_PIX_FMT_YUYV, 80, 60, 30}}}, "resolution of 64x48; its nearest is 80x60 as yuyv");
  refused({{{V4L2_PIX_FMT_H264, 64, 48, 30}}}, "none of the formats");
  refused({{kGrey}}, "lacks this 'format'", "{format: bgr}");
  refused({{kGrey}, V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING}, "captures no video");
  refused({{kGrey}, V4L2_CAP_VIDEO_CAPTURE}, "cannot stream");
  refused(failing(VIDIOC_S_FMT, EBUSY), "another program");
  refused(failing(VIDIOC_REQBUFS, ENOMEM), "cannot get buffers");
  refused(failing(VIDIOC_STREAMON, ENOSPC), "bandwidth");
  refused(failing(VIDIOC_DQBUF, EIO), "the stream broke");
}

TEST_CASE("a control that is not taken as given is told and stops nothing") {
  CHECK(Shoot({{{{kGrey}}}}, "{exposure_s: 0.01, gain: 300}").notice == "its nearest 'gain' is 255");
  const CameraModel plain{.modes = {kGrey}, .failing_request = VIDIOC_S_CTRL, .failure = EINVAL};
  CHECK(Shoot({{plain}}, "{exposure_s: 0.01}").notice == "it does not take 'exposure_s'");
}

TEST_CASE("a frame is stamped at the middle of its exposure") {
  for (const std::uint32_t source : {V4L2_BUF_FLAG_TSTAMP_SRC_SOE, V4L2_BUF_FLAG_TSTAMP_SRC_EOF}) {
    const Shoot shoot({{{.modes = {kGrey}, .stamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | source}}},
                      "{exposure_s: 0.02, delay_s: 0.003}");
    CHECK(std::abs(shoot.frames.at(0).time_ns - (shoot.time_ns - 3'000'000)) < 1000);
  }
  const Script other_clock{{.modes = {kGrey}, .stamp_flags = V4L2_BUF_FLAG_TIMESTAMP_UNKNOWN}};
  const Script false_flags{{{kGrey}}, {{.time_ns = 1'700'000'000'000'000'000}}};
  for (const Script& script : {other_clock, false_flags}) {
    const TimeNs before_ns = host_now_ns();
    const Shoot shoot({script});
    CHECK(shoot.frames.at(0).time_ns >= before_ns);
    CHECK(shoot.frames.at(0).time_ns <= host_now_ns());
    test::check_contains(shoot.notice, "stamped on arrival");
  }
}

TEST_CASE("gaps and damaged frames are each lost once across a wrap of the count") {
  const std::vector<std::uint8_t> half(std::size_t{64} * 24);
  const Shoot shoot(
      {{{{kGrey}},
        {{0xFFFFFFFE}, {1}, {.sequence = 2, .damaged = true}, {.sequence = 3, .bytes = half}, {4}, {4}}}});
  REQUIRE(shoot.frames.size() == 4);
  CHECK(shoot.lost == 4);
  CHECK(shoot.status.bad_frames == 2);
  CHECK(shoot.frames[3].number - shoot.frames[0].number == 7);
}

TEST_CASE("a JPEG must be whole and fit the pool") {
  const std::string huge = "\xFF\xD8" + std::string(kJpeg.max_bytes(), 'x') + "\xFF\xD9";
  const Shoot shoot({{{{kJpeg}},
                      {{0, 0, bytes_of("\xFF\xD8 cut")},
                       {1, 0, bytes_of("no start \xFF\xD9")},
                       {2, 0, bytes_of(huge)},
                       {3, 0, bytes_of("\xFF\xD8 \xFF\xD9 filler")}}}});
  CHECK(shoot.status.bad_frames == 3);
  CHECK(holds(shoot.frames.at(0), {0xFF, 0xD8, ' ', 0xFF, 0xD9}));
}

TEST_CASE("a full pool does not starve the kernel of buffers") {
  CHECK(Shoot({{{{kGrey}}, std::vector<Picture>(20)}}, "{}", true).status.good_frames == 20);
}

TEST_CASE("a camera that is unplugged or stalls is reported and opened anew") {
  const std::vector<std::pair<Script, std::string>> faults = {
      {{{{kGrey}}}, "it was unplugged"},
      {{{{kGrey}}, {{}}, true}, "its frames have stopped"},
      {{{{kGrey}}, {}, true}, "no frame comes"},
      {{{{kGrey}}, {{.damaged = true}}, true}, "arrive damaged"}};
  std::vector<Script> all;
  for (const auto& [script, cause] : faults) {
    test::check_contains(Shoot({script}, "{silence_s: 0.1}").problem, cause);
    all.push_back(script);
  }
  all.push_back(all[0]);
  const Shoot shoot(all, "{silence_s: 0.1}");
  CHECK(shoot.frames.at(2).number == 3);
  CHECK(shoot.status.interruptions == 3);
}

TEST_CASE("the stand-in refuses calls that are out of order") {
  const auto node = make_stand_in({{kGrey}}, std::make_unique<ScriptedImager>(Script{}, 0));
  const auto error_of = [&](unsigned long request, auto argument) {
    return node->control(request, &argument) ? 0 : errno;
  };
  CHECK(error_of(VIDIOC_STREAMON, int{V4L2_BUF_TYPE_VIDEO_CAPTURE}) == EINVAL);
  CHECK(error_of(VIDIOC_QBUF, capture_buffer()) == EINVAL);
  CHECK(error_of(VIDIOC_DQBUF, capture_buffer()) == EINVAL);
  CHECK(error_of(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_EXPOSURE_ABSOLUTE, 5}) == EACCES);
  CHECK(node->map(4096, 0).empty());
  Stream stream;
  REQUIRE(start_stream(*node, {.mode = kGrey}, stream).empty());
  CHECK(error_of(VIDIOC_S_FMT, v4l2_format{V4L2_BUF_TYPE_VIDEO_CAPTURE}) == EBUSY);
  CHECK(error_of(VIDIOC_S_PARM, v4l2_streamparm{V4L2_BUF_TYPE_VIDEO_CAPTURE}) == EBUSY);
  CHECK(error_of(VIDIOC_QBUF, capture_buffer()) == EINVAL);
  CHECK(error_of(VIDIOC_DQBUF, capture_buffer()) == EAGAIN);
}

TEST_CASE("the real system calls tell a missing camera from a file that is none") {
  const test::TempDir temp;
  ShortText problem;
  CHECK(!open_kernel_node(temp / "video0", problem));
  test::check_contains(std::string(problem.view()), "cannot open the camera: No such file");
  const auto node = open_kernel_node(test::write_file(temp / "video0", "text"), problem);
  Stream stream;
  test::check_contains(std::string(start_stream(*node, {.mode = kGrey}, stream).view()), "no V4L2 device");
  CHECK(text_of(node->map(4, 0)) == "text");
}

}  // namespace
}  // namespace reckon::v4l2
