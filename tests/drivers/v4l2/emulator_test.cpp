#include <doctest/doctest.h>
#include <turbojpeg.h>

#include "common/host_clock.hpp"
#include "drivers/emulation/picture.hpp"
#include "drivers/link/descriptor_stream.hpp"
#include "drivers/link/socket_address.hpp"
#include "drivers/v4l2/packets.hpp"
#include "drivers/v4l2/test_pattern.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::v4l2 {
namespace {

DeviceSetup linked_setup(const std::string& link, const std::string& keys = "") {
  return test::setup_of("{driver: v4l2, link: '" + link + "', " + keys + "}", {SensorType::camera}, 50);
}

Arrival dive_image(TimeNs time_ns, const std::string& extension, std::string_view bytes) {
  return {time_ns,
          {time_ns, 0, CameraSample{}},
          std::make_shared<ImageFile>(ImageFile{extension, {bytes.begin(), bytes.end()}})};
}

struct KeepingPort : EmulatedPort {
  void send(Bytes bytes) override { sent.insert(sent.end(), bytes.begin(), bytes.end()); }
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }

  std::vector<std::uint8_t> sent;
};

/// The times of the sound pictures in a stream.
std::vector<TimeNs> picture_times(Bytes stream, std::size_t most) {
  std::vector<TimeNs> times;
  PacketFramer framer(4000);
  while (!stream.empty()) {
    const auto room = framer.room();
    const std::size_t count = std::min({room.size(), stream.size(), most});
    std::copy_n(stream.begin(), count, room.begin());
    framer.added(count);
    stream = stream.subspan(count);
    while (const auto body = framer.next()) {
      if (const Picture picture = decode_picture(*body); !picture.damaged) times.push_back(picture.time_ns);
    }
  }
  return times;
}

TEST_CASE("libjpeg-turbo reads the pattern's JPEG") {
  const auto jpeg = test_pattern({V4L2_PIX_FMT_MJPEG, 301, 259}, 3);
  std::vector<std::uint8_t> pixels(std::size_t{301} * 259);
  tjhandle decoder = tjInitDecompress();
  CHECK(tjDecompress2(decoder, jpeg.data(), jpeg.size(), pixels.data(), 301, 0, 259, TJPF_GRAY, 0) == 0);
  tjDestroy(decoder);
  CHECK((pixels == test_pattern({V4L2_PIX_FMT_GREY, 301, 259}, 3)));
}

TEST_CASE("a wrong byte or a hole anywhere costs only its own picture") {
  const std::vector<std::uint8_t> image(40, 7);
  KeepingPort port;
  for (const TimeNs time_ns : {1, 2, 3}) port.send(encode(Picture{0, time_ns, image}));
  const auto size = static_cast<std::ptrdiff_t>(port.sent.size() / 3);
  for (std::ptrdiff_t place = 0; place < size; ++place) {
    auto garbled = port.sent;
    garbled[place] ^= 0x10;
    auto holed = port.sent;
    holed.erase(holed.begin() + place, holed.begin() + size);
    CHECK(picture_times(garbled, 1 + place) == std::vector<TimeNs>{2, 3});
    CHECK(picture_times(holed, 1 + place) == std::vector<TimeNs>{2, 3});
  }
}

TEST_CASE("the emulator is silent until asked and then keeps the rate where the dive has no image") {
  const DeviceSetup setup = linked_setup("unix://unused");
  const auto emulator = checked_driver(setup).make_emulator(setup);
  KeepingPort port;
  emulator->power_on(0, port);
  for (TimeNs ms = 0; ms < 1100; ms += 7) {
    if (ms == 700) emulator->receive(encode(Mode{V4L2_PIX_FMT_MJPEG, 640, 480, 25}), ms * 1'000'000, port);
    if (ms == 994) emulator->receive(encode(Mode{V4L2_PIX_FMT_MJPEG, 64, 48, 25}), ms * 1'000'000, port);
    emulator->measure(dive_image(1, "png", "\x89PNG"), ms * 1'000'000, port);
    emulator->tick(ms * 1'000'000, port);
  }
  CHECK(picture_times(port.sent, 100) == std::vector<TimeNs>{980'000'000, 1'020'000'000, 1'060'000'000});
}

TEST_CASE("the emulator sends a dive's image in each format") {
  std::string ppm = "P6 64 48 255\n";
  for (int k = 0; k < 64 * 48; ++k) ppm += std::string_view("\xFF\0\0", 3);
  const auto first_bytes_in = [&ppm](std::uint32_t fourcc) {
    const DeviceSetup setup = linked_setup("unix://unused");
    const auto emulator = checked_driver(setup).make_emulator(setup);
    KeepingPort port;
    emulator->power_on(0, port);
    emulator->receive(encode(Mode{fourcc, 64, 48, 25}), 0, port);
    emulator->measure(dive_image(7, "ppm", ppm), 0, port);
    emulator->tick(to_ns(1), port);
    PacketFramer framer(20'000);
    std::ranges::copy(port.sent, framer.room().begin());
    framer.added(port.sent.size());
    const Picture picture = decode_picture(framer.next().value());
    CHECK(picture.time_ns == 7);
    CHECK(!framer.next());  // No pattern follows.
    if (fourcc != V4L2_PIX_FMT_MJPEG) {
      CHECK(picture.bytes.size() == format_of(fourcc)->pixel_bytes * 64 * 48);
      return std::vector<int>(picture.bytes.begin(), picture.bytes.begin() + 4);
    }
    const auto bgr =
        reckon::decode_picture({"jpg", {picture.bytes.begin(), picture.bytes.end()}}, {64, 48, 3});
    return std::vector<int>(bgr.begin(), bgr.begin() + 4);
  };
  // Pure red.
  const std::map<std::uint32_t, std::vector<int>> expected = {{V4L2_PIX_FMT_GREY, {76, 76, 76, 76}},
                                                              {V4L2_PIX_FMT_YUYV, {81, 90, 81, 240}},
                                                              {V4L2_PIX_FMT_BGR24, {0, 0, 255, 0}},
                                                              {V4L2_PIX_FMT_MJPEG, {0, 0, 255, 0}}};
  for (const auto& format : expected) {
    const std::vector<int> found = first_bytes_in(format.first);
    for (std::size_t k = 0; k < 4; ++k) CHECK(std::abs(found[k] - format.second[k]) <= 2);
  }
}

/// Serves the emulator on a socket, from the device's own reports, so that one thread does for both. Each
/// fault starts after a frame, and lasts until the device has reported it.
class FaultyCable : public test::KeepingSink {
 public:
  enum Fault { unplugged, silent, garbled, done, none };

  explicit FaultyCable(const DeviceSetup& setup)
      : emulator_(checked_driver(setup).make_emulator(setup)),
        address_(read_link(setup.keys.require("link"))),
        listener_(address_.make_socket()) {
    REQUIRE(::bind(listener_.get(), address_.get(), address_.size()) == 0);
    REQUIRE(::listen(listener_.get(), 4) == 0);
    emulator_->power_on(host_now_ns(), port_);
    open_device(setup, *this)->run(stop_.get_token(), *this);
  }

  static constexpr std::string_view kImage = "\xFF\xD8 a dive's image \xFF\xD9";
  std::vector<std::string> causes;
  std::vector<TimeNs> sent_times;

 private:
  void report(const DeviceStatus& reported) override {
    status = reported;
    if (status.interruptions > causes.size()) causes.emplace_back(status.problem.view());
    const Fault fault = status.state == DeviceState::streaming ? static_cast<Fault>(causes.size()) : none;
    const TimeNs now_ns = host_now_ns();
    if (fault == done || now_ns > give_up_ns_) stop_.request_stop();
    if (Descriptor accepted(::accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK));
        accepted.is_open()) {
      host_.emplace(std::move(accepted), DescriptorStream::Kind::connection);
      emulator_->connected(now_ns, port_);
    }
    if (fault == unplugged) host_.reset();
    if (!host_ || fault == silent) return;

    std::array<std::uint8_t, 256> bytes{};
    emulator_->receive(Bytes(bytes).first(host_->read(bytes).value_or(0)), now_ns, port_);
    sent_times.push_back((now_ns - 40'000'000) / 1000 * 1000);
    emulator_->measure(dive_image(sent_times.back(), "jpg", kImage), now_ns, port_);
    emulator_->tick(now_ns, port_);
    if (fault == garbled) port_.sent.back() ^= 1;
    host_->write(std::exchange(port_.sent, {}));
  }

  std::unique_ptr<Emulator> emulator_;
  KeepingPort port_;
  SocketAddress address_;
  Descriptor listener_;
  std::optional<DescriptorStream> host_;
  std::stop_source stop_;
  TimeNs give_up_ns_ = host_now_ns() + to_ns(60);
};

TEST_CASE("a dive's JPEGs come through the socket with their times after each kind of fault") {
  const test::TempDir temp;
  const FaultyCable cable(
      linked_setup("unix://" + (temp / "camera").string(), "silence_s: 0.3, exposure_s: 0.01"));
  REQUIRE(cable.causes.size() == 3);
  test::check_contains(cable.causes[0], "unplugged");
  test::check_contains(cable.causes[1], "stopped");
  test::check_contains(cable.causes[2], "damaged");
  CHECK(cable.status.state == DeviceState::streaming);
  for (const Frame& frame : cable.frames) {
    CHECK(text_of(frame.buffer).substr(0, frame.size) == FaultyCable::kImage);
    CHECK(std::ranges::any_of(cable.sent_times,
                              [&](TimeNs sent_ns) { return std::abs(frame.time_ns - sent_ns) < 1000; }));
  }
}

TEST_CASE("wrong keys for a camera are refused") {
  test::KeepingSink sink;
  const auto error_of = [&](const DeviceSetup& setup) {
    return test::input_error_of([&] { std::ignore = open_device(setup, sink); });
  };
  test::check_contains(error_of(linked_setup("tcp://127.0.0.1:1")), "a camera's path");
  test::check_contains(error_of(linked_setup("video0", "exposure_s: 0.03")), "longer than a frame");
  test::check_contains(error_of(linked_setup("video0", "format: mjpg")), "mjpeg");
  const DeviceSetup real = linked_setup("video0");
  test::check_contains(test::input_error_of([&] { checked_driver(real).make_emulator(real); }),
                       "unix://PATH");
}

}  // namespace
}  // namespace reckon::v4l2
