#include "app/convert/xtf_dive.hpp"

#include <deque>
#include <fstream>
#include <utility>

#include "app/convert/capture.hpp"
#include "app/convert/xtf_survey.hpp"

namespace reckon {
namespace {

/// Each ping repeats or interpolates the last position, so more of them would tell nothing new.
constexpr TimeNs kXtfFixPeriodNs = 1'000'000'000;

class XtfStream : public MeasurementStream {
 public:
  /// The survey has told of the file's faults.
  XtfStream(const std::filesystem::path& file, XtfSurvey survey)
      : survey_(std::move(survey)),
        size_(std::filesystem::file_size(file)),
        in_(file, std::ios::binary),
        reader_(in_, file.string(), [](const std::string&) {}) {}

  std::optional<Arrival> next() override {
    while (ready_.empty()) {
      const auto packet = reader_.next();
      if (!packet) return std::nullopt;
      take(*packet);
    }
    Arrival arrival = std::move(ready_.front());
    ready_.pop_front();
    return arrival;
  }

  [[nodiscard]] double progress() const override {
    return static_cast<double>(reader_.offset()) / static_cast<double>(size_);
  }

 private:
  void take(const xtf::SonarPacket& packet) {
    const TimeNs time_ns = packet.time_ns;
    const std::vector<SensorType>& types = survey_.navigation_types;
    // A sonar with two frequencies may write a packet for each.
    if (std::exchange(navigated_ns_, time_ns) != time_ns) {
      for (const Sample& sample : survey_.samples_of(packet.navigation)) {
        Measurement measurement{time_ns, 0, sample};
        if (measurement.type() == SensorType::fix) {
          if (std::abs(time_ns - fixed_ns_) < kXtfFixPeriodNs) continue;
          fixed_ns_ = time_ns;
        }
        measurement.sensor =
            static_cast<SensorId>(std::ranges::find(types, measurement.type()) - types.begin());
        ready_.push_back({time_ns, measurement});
      }
    }
    for (std::size_t k = 0; k < survey_.sonars.size(); ++k) {
      if (auto ping = XtfSurvey::ping_of(packet, survey_.sonars[k])) {
        ready_.push_back({.arrival_ns = time_ns,
                          .measurement = {time_ns, static_cast<SensorId>(types.size() + k), SidescanSample{}},
                          .ping = std::make_shared<Ping>(std::move(*ping))});
      }
    }
  }

  XtfSurvey survey_;
  std::uintmax_t size_;
  std::ifstream in_;
  xtf::Reader reader_;
  std::deque<Arrival> ready_;
  TimeNs navigated_ns_ = kNever;
  TimeNs fixed_ns_ = kNever;
};

}  // namespace

bool is_xtf_file(const std::filesystem::path& file) {
  if (file.extension() == ".xtf" || file.extension() == ".XTF") return true;
  std::string start(16 * xtf::kHeaderBlockBytes, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  const auto size = xtf::header_bytes(bytes_of(start));
  return size && load<std::uint16_t>(bytes_of(start), *size) == xtf::kPacketMark;
}

Dive open_xtf(const std::filesystem::path& file, const WarningHandler& warn) {
  const XtfSurvey survey = survey_xtf(file, warn);
  std::vector<SensorType> types = survey.navigation_types;
  types.insert(types.end(), survey.sonars.size(), SensorType::sidescan);
  Rig rig = typical_rig(types);
  for (Sensor& sensor : rig.sensors) {
    // The file has only a speed, and does not say whether its heading is magnetic.
    if (sensor.type == SensorType::dvl) {
      sensor.sigma = {0.1, 0.3, 0.3};
      sensor.scale_sigma = 0.1;
    }
    if (sensor.type == SensorType::ahrs) sensor.heading_offset_sigma_rad = 0.2;
  }
  return {.rig = rig,
          .read = [file, survey](const TableHandlers&) { return std::make_unique<XtfStream>(file, survey); },
          .path = file};
}

}  // namespace reckon
