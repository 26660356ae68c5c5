#include "drivers/driver.hpp"

#include "drivers/link/back_off.hpp"
#include "drivers/ueye/acquisition.hpp"
#include "drivers/ueye/emulator.hpp"

namespace reckon {
namespace ueye {
namespace {

/// Opens the camera, and opens it again whenever it fails.
class CameraDevice : public Device {
 public:
  explicit CameraDevice(const DeviceSetup& setup)
      : settings_(setup),
        feed_(setup.shared->get<trigger::PulseFeed>(settings_.trigger)),
        pulses_(feed_->subscribe(settings_.exposure_ns)) {}

  void run(const std::stop_token& stop, DeviceSink& sink) override {
    const StoppableSleep sleep(stop);
    while (!stop.stop_requested()) {
      if (library_ || load_library()) use_camera(stop, sink);
      if (stop.stop_requested()) return;
      sink.report(status_);
      while (pulses_.front() != nullptr) pulses_.pop();
      sleep(back_off_.next_s());
    }
  }

 private:
  bool load_library() {
    library_ = Library::load(settings_.library, status_.problem);
    if (library_ && library_->plug_in != nullptr)
      library_->plug_in(settings_.socket_path.c_str(), settings_.serial.c_str(), settings_.camera_id);
    return library_.has_value();
  }

  void use_camera(const std::stop_token& stop, DeviceSink& sink) {
    Camera camera(*library_, settings_);
    if (!camera.start()) {
      status_.state = DeviceState::connecting;
      status_.problem = camera.problem();
      return;
    }
    if (status_.state == DeviceState::connecting) status_.problem = {};
    status_.identity = camera.identity();
    Acquisition acquisition(camera, settings_, pulses_, feed_->mid_exposure_ns(), sink, status_);
    status_.problem = acquisition.run(stop);
    if (status_.state == DeviceState::streaming) ++status_.interruptions;
    status_.state = DeviceState::starting;
    if (acquisition.has_streamed()) back_off_.reset();
  }

  Settings settings_;
  std::shared_ptr<trigger::PulseFeed> feed_;
  SpscRing<trigger::Pulse>& pulses_;
  std::optional<Library> library_;
  BackOff back_off_;
  DeviceStatus status_;
};

}  // namespace
}  // namespace ueye

const Driver& ueye_driver() {
  static const Driver driver{
      .name = "ueye",
      .keys = {"trigger", "serial", "camera_id", "exposure_s", "gain_percent", "pixel_clock_mhz", "colour",
               "edge", "transfer_s", "queue", "library", "link"},
      .sensor_types = {SensorType::camera},
      .advice =
          "Check that the IDS Software Suite is installed and its daemon ueyeusbd runs, that the camera is "
          "on a "
          "USB 3 port, and that the trigger board fires and is wired to the camera's trigger input.",
      .make_device = [](const DeviceSetup& setup, DeviceSink& /*sink*/) -> std::unique_ptr<Device> {
        return std::make_unique<ueye::CameraDevice>(setup);
      },
      .make_emulator = ueye::make_camera_emulator};
  return driver;
}

}  // namespace reckon
