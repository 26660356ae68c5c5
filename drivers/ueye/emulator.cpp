#include "drivers/ueye/emulator.hpp"

#include <deque>
#include <utility>

#include "drivers/trigger/emulator.hpp"
#include "drivers/ueye/emulated_stream.hpp"
#include "drivers/ueye/picture.hpp"
#include "drivers/ueye/settings.hpp"

namespace reckon::ueye {
namespace {

constexpr TimeNs kLeastReadoutNs = 3'000'000;
constexpr TimeNs kGreetingIntervalNs = 200'000'000;
/// Frames pile up only while nobody calls the emulator, as when it is unplugged.
constexpr std::size_t kMostUnsent = 64;
constexpr std::size_t kMostUnshown = 16;

class CameraEmulator : public Emulator {
 public:
  explicit CameraEmulator(const DeviceSetup& setup)
      : settings_(setup),
        shape_{static_cast<std::size_t>(settings_.sensor.width),
               static_cast<std::size_t>(settings_.sensor.height),
               static_cast<std::size_t>(settings_.channels())},
        latency_ns_(settings_.exposure_ns + settings_.transfer_ns + kLeastReadoutNs),
        wire_(setup.shared->get<trigger::EmulatedWire>(settings_.trigger)),
        place_(wire_->cameras.size()) {
    if (shape_.size() > kMaxStreamPixelBytes || std::max(shape_.width, shape_.height) > UINT16_MAX)
      setup.keys.fail("an emulated camera's frame holds 30 MiB at most");
    wire_->cameras.emplace_back([this](std::uint32_t pulse, TimeNs time_ns) {
      if (unsent_.size() == kMostUnsent) unsent_.pop_front();
      unsent_.push_back({pulse, count_++, time_ns + latency_ns_});
    });
  }
  CameraEmulator(const CameraEmulator&) = delete;
  CameraEmulator& operator=(const CameraEmulator&) = delete;
  ~CameraEmulator() override {
    wire_->cameras[place_] = [](std::uint32_t, TimeNs) {};
  }

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    clock_.power_on(now_ns);
    connected(now_ns, port);
  }
  void connected(TimeNs now_ns, EmulatedPort& /*port*/) override {
    unsent_.clear();
    count_ = 0;
    next_greeting_ns_ = now_ns;
  }
  void receive(Bytes /*bytes*/, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {}
  void measure(const Arrival& arrival, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    if (!arrival.image) return;
    if (unshown_.size() == kMostUnshown) unshown_.pop_front();
    unshown_.push_back(arrival);
    wire_->image_pulse_ns = arrival.measurement.time_ns - settings_.exposure_ns / 2;
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    if (now_ns >= next_greeting_ns_) {
      next_greeting_ns_ = now_ns + kGreetingIntervalNs;
      port.send(encode(greeting()));
    }
    for (; !unsent_.empty() && unsent_.front().due_ns <= now_ns; unsent_.pop_front())
      send(unsent_.front(), port);
    if (!unsent_.empty()) return unsent_.front().due_ns;
    // A board that is unplugged leaves its next pulse in the past.
    const TimeNs expected_ns = wire_->next_pulse_ns + latency_ns_;
    return std::min(next_greeting_ns_, expected_ns > now_ns ? expected_ns : now_ns + kLeastReadoutNs);
  }

 private:
  struct Exposure {
    std::uint32_t pulse;
    std::uint64_t count;
    TimeNs due_ns;
  };

  [[nodiscard]] StreamMessage greeting() const {
    return {static_cast<std::uint16_t>(shape_.width), static_cast<std::uint16_t>(shape_.height),
            static_cast<std::uint16_t>(shape_.channels)};
  }

  void send(const Exposure& exposure, EmulatedPort& port) {
    // By its time, for when the emulator is behind and has been given later images.
    const TimeNs latest_ns =
        exposure.due_ns - latency_ns_ + settings_.exposure_ns / 2 + to_ns(0.5 / settings_.rate_hz);
    std::shared_ptr<const ImageFile> file;
    for (; !unshown_.empty() && unshown_.front().measurement.time_ns <= latest_ns; unshown_.pop_front())
      file = unshown_.front().image;
    if (file) {
      if (auto pixels = decode_picture(*file, shape_); !pixels.empty()) scene_ = std::move(pixels);
    }
    const auto pattern = scene_.empty() ? pulse_pattern(exposure.pulse, shape_) : std::vector<std::uint8_t>();
    StreamMessage message = greeting();
    message.count = exposure.count;
    message.stamp = static_cast<std::uint64_t>(clock_.since_power_on_ns(exposure.due_ns) / 100);
    message.pixels = scene_.empty() ? Bytes(pattern) : Bytes(scene_);
    port.send(encode(message));
  }

  Settings settings_;
  PictureShape shape_;
  TimeNs latency_ns_;
  std::shared_ptr<trigger::EmulatedWire> wire_;
  std::size_t place_;
  EmulatedClock clock_;
  std::deque<Exposure> unsent_;
  std::uint64_t count_ = 0;
  TimeNs next_greeting_ns_ = 0;
  std::deque<Arrival> unshown_;
  std::vector<std::uint8_t> scene_;
};

}  // namespace

std::unique_ptr<Emulator> make_camera_emulator(const DeviceSetup& setup) {
  return std::make_unique<CameraEmulator>(setup);
}

}  // namespace reckon::ueye
