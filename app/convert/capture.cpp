#include "app/convert/capture.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "config/rig_keys.hpp"
#include "drivers/driver.hpp"
#include "recording/whole_file.hpp"

namespace reckon {
namespace {

constexpr std::uintmax_t kMaxCaptureMib = 2048;

class CaptureStream : public MeasurementStream {
 public:
  explicit CaptureStream(std::shared_ptr<const Capture> capture) : capture_(std::move(capture)) {}

  std::optional<Arrival> next() override {
    if (taken_ == capture_->measurements.size()) return std::nullopt;
    const Measurement& measurement = capture_->measurements[taken_++];
    return Arrival{measurement.time_ns, measurement};
  }
  [[nodiscard]] double progress() const override {
    return static_cast<double>(taken_) / static_cast<double>(capture_->measurements.size());
  }

 private:
  std::shared_ptr<const Capture> capture_;
  std::size_t taken_ = 0;
};

std::string typical_noise_yaml(SensorType type) {
  switch (type) {
    case SensorType::imu:
      return typical_noise_yaml(SensorType::gyro) +
             "accelerometer_noise_density: 2e-3\naccelerometer_random_walk: 1e-4\n";
    case SensorType::gyro:
      return "gyroscope_noise_density: 2e-4\ngyroscope_random_walk: 1e-5\n";
    case SensorType::ahrs:
      return "sigma_rad: [0.01, 0.01, 0.035]\n";
    case SensorType::dvl:
      return "sigma_m_s: 0.02\n";
    case SensorType::depth:
      return "sigma_m: 0.1\n";
    case SensorType::profiler:
      return "range_sigma_m: 0.05\n";
    default:
      return "";
  }
}

}  // namespace

Rig typical_rig(const std::vector<SensorType>& types) {
  Rig rig;
  for (const SensorType type : types) {
    const std::string name =
        fmt::format("{}{}", name_of(type), std::ranges::count(rig.sensors, type, &Sensor::type));
    const std::string keys =
        fmt::format("sensor_type: {}\nT_BS: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]\n{}",
                    name_of(type), typical_noise_yaml(type));
    rig.sensors.push_back(read_sensor(YamlValue::parse(keys, name, ""), name));
  }
  return rig;
}

Dive open_capture(const std::filesystem::path& file, const WarningHandler& warn) {
  const std::vector<std::uint8_t> bytes = read_whole_file(file, kMaxCaptureMib);
  const auto best = std::make_shared<Capture>();
  for (const Driver* driver : all_drivers()) {
    if (driver->read_capture == nullptr) continue;
    std::optional<Capture> capture = driver->read_capture(bytes);
    if (capture && capture->measurements.size() >= best->measurements.size()) *best = std::move(*capture);
  }
  for (const std::string& warning : best->warnings) warn(located(file.string(), 0, warning));
  if (best->measurements.empty()) {
    throw InputError(file.string(), 0, "it is no MCAP file, and holds no measurement in PD0 or MIP");
  }
  return {.rig = typical_rig(best->sensors),
          .read = [best](const TableHandlers&) { return std::make_unique<CaptureStream>(best); },
          .path = file};
}

}  // namespace reckon
