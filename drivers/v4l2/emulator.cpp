#include "drivers/v4l2/emulator.hpp"

#include "drivers/v4l2/dive_picture.hpp"
#include "drivers/v4l2/packets.hpp"
#include "drivers/v4l2/test_pattern.hpp"

namespace reckon::v4l2 {
namespace {

/// How long after power-on a dive has to show that it has images, before the pattern starts.
constexpr TimeNs kWakeUpNs = 500'000'000;

class CameraEmulator : public Emulator {
 public:
  explicit CameraEmulator(const Mode& sensor) : sensor_(sensor) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    next_pattern_ns_ = now_ns + kWakeUpNs;
    connected(now_ns, port);
  }

  void connected(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    framer_ = PacketFramer(kModeBodyBytes);
    mode_.reset();
    sequence_ = 0;
  }

  void receive(Bytes bytes, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    for (const std::uint8_t byte : bytes) {
      framer_.room()[0] = byte;
      framer_.added(1);
      while (const auto body = framer_.next()) {
        if (const auto mode = decode_mode(*body); mode && can_do(*mode)) mode_ = mode;
      }
    }
  }

  void measure(const Arrival& arrival, TimeNs /*now_ns*/, EmulatedPort& port) override {
    if (!arrival.image) return;
    // Before the host has asked for a mode, the least will show whether the image can be read.
    const auto bytes = dive_picture(*arrival.image, mode_.value_or(Mode{V4L2_PIX_FMT_MJPEG, 1, 1}));
    if (bytes.empty()) return;
    dive_has_images_ = true;
    if (mode_) port.send(encode(Picture{sequence_++, arrival.measurement.time_ns, bytes}));
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    if (!mode_ || dive_has_images_) return kMaxTimeNs;
    if (now_ns < next_pattern_ns_) return next_pattern_ns_;
    const TimeNs period_ns = to_ns(1 / mode_->rate_hz);
    const TimeNs time_ns = now_ns - (now_ns - next_pattern_ns_) % period_ns;
    port.send(encode(Picture{sequence_, time_ns, test_pattern(*mode_, sequence_)}));
    ++sequence_;
    return next_pattern_ns_ = time_ns + period_ns;
  }

 private:
  [[nodiscard]] bool can_do(const Mode& mode) const {
    return format_of(mode.fourcc) != nullptr && mode.width == sensor_.width &&
           mode.height == sensor_.height && mode.rate_hz >= 0.01 && mode.rate_hz <= 1000;
  }

  Mode sensor_;
  PacketFramer framer_{kModeBodyBytes};
  std::optional<Mode> mode_;
  std::uint32_t sequence_ = 0;
  TimeNs next_pattern_ns_ = 0;
  bool dive_has_images_ = false;
};

}  // namespace

std::unique_ptr<Emulator> make_camera_emulator(const Settings& settings) {
  return std::make_unique<CameraEmulator>(settings.mode);
}

}  // namespace reckon::v4l2
