#include "recording/log_dive.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "recording/effective_yaml.hpp"
#include "recording/log_parts.hpp"

namespace reckon {
namespace {

constexpr int kMaxGapWarnings = 10;

class LogStream : public MeasurementStream {
 public:
  LogStream(const std::vector<std::filesystem::path>& parts, Rig rig, bool with_images, WarningHandler warn)
      : parts_(parts, warn), rig_(std::move(rig)), with_images_(with_images), warn_(std::move(warn)) {}

  std::optional<Arrival> next() override {
    while (const auto entry = parts_.next()) {
      std::optional<Arrival> arrival;
      if (const auto* logged = std::get_if<mcap::LoggedMeasurement>(&*entry)) {
        follow_sequence(*logged);
        if (with_images_ && std::holds_alternative<CameraSample>(logged->sample)) continue;
        arrival = arrival_of(logged->sensor, logged->time_ns, logged->sample);
      } else if (const auto* frame = std::get_if<mcap::LoggedFrame>(&*entry);
                 frame != nullptr && with_images_) {
        arrival = arrival_of(frame->sensor, frame->time_ns, CameraSample{});
        if (arrival) arrival->image = std::make_shared<ImageFile>(frame->file());
      } else if (const auto* end = std::get_if<mcap::LoggedEnd>(&*entry)) {
        check_end(*end);
      }
      if (arrival) return arrival;
    }
    return std::nullopt;
  }

  [[nodiscard]] double progress() const override { return parts_.progress(); }

 private:
  /// Nothing for a sensor that is left out, or for a stamp that the estimator would refuse.
  [[nodiscard]] std::optional<Arrival> arrival_of(std::string_view name, TimeNs time_ns,
                                                  const Sample& sample) const {
    const auto id = rig_.find(name);
    if (!id || time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs) return std::nullopt;
    const Sensor& sensor = rig_.sensors[*id];
    const Measurement measurement{time_ns, *id, sample};
    if (measurement.type() != sensor.type) {
      throw InputError(
          parts_.located(fmt::format("{} is of type {}, but its measurements are of type {}", in_quotes(name),
                                     name_of(sensor.type), name_of(measurement.type()))));
    }
    return Arrival{time_ns + to_ns(sensor.latency_s), measurement};
  }

  void follow_sequence(const mcap::LoggedMeasurement& logged) {
    const std::uint64_t expected = expected_.value_or(logged.sequence);
    expected_ = logged.sequence + 1;
    if (logged.sequence == expected || ++gaps_ > kMaxGapWarnings) return;
    const std::string fault = logged.sequence > expected
                                  ? fmt::format("{} measurements are missing", logged.sequence - expected)
                                  : std::string("measurements are repeated or out of order");
    warn_(parts_.located(
        fmt::format("{} before the stamp {}; from there on, poses differ from the vehicle's{}", fault,
                    logged.time_ns, gaps_ == kMaxGapWarnings ? "; further gaps are not told" : "")));
  }

  void check_end(const mcap::LoggedEnd& end) const {
    if (!expected_ || end.measurements <= *expected_) return;
    warn_(parts_.located(
        fmt::format("the run's last {} measurements are missing", end.measurements - *expected_)));
  }

  LogParts parts_;
  Rig rig_;
  bool with_images_;
  WarningHandler warn_;
  std::optional<std::uint64_t> expected_;
  std::int64_t gaps_ = 0;
};

void leave_out_unfused(Dive& dive, const WarningHandler& warn) {
  for (const Sensor& sensor : dive.rig.sensors) {
    if (is_fused(sensor.type)) continue;
    warn(located(dive.path.string(), 0,
                 fmt::format("this version does not fuse '{}' sensors; {} is left out", name_of(sensor.type),
                             in_quotes(sensor.name))));
    dive.left_out.push_back(sensor.name);
  }
  std::erase_if(dive.rig.sensors, [](const Sensor& sensor) { return !is_fused(sensor.type); });
}

}  // namespace

Dive open_log_dive(const std::filesystem::path& path, const std::vector<std::filesystem::path>& parts,
                   const DiveRequest& request, const WarningHandler& warn) {
  // Whatever is amiss here is told when the measurements are read.
  LogParts start(parts, [](const std::string&) {});
  std::uint64_t first_sequence = 0;
  while (const auto entry = start.next()) {
    if (const auto* logged = std::get_if<mcap::LoggedMeasurement>(&*entry)) {
      first_sequence = logged->sequence;
      break;
    }
  }
  if (start.info().effective.empty()) {
    throw InputError(
        path.string(), 0,
        "it holds no vehicle's configuration: Reckon did not write it, or it was cut off at once");
  }

  Dive dive{.path = path, .parts = parts};
  read_effective_yaml(start.info().effective, path.string(), request, dive);
  // The service's estimator had them in its rig, where their latency lengthens the horizon.
  if (!request.all_types && !start.info().live) leave_out_unfused(dive, warn);
  if (dive.rig.sensors.empty()) throw InputError(path.string(), 0, "it holds no sensor to navigate by");
  if (first_sequence > 0) {
    warn(located(
        path.string(), 0,
        fmt::format("the run's first {} measurements are not in it, so poses differ from the vehicle's{}",
                    first_sequence, dive.rig.start ? ", and its `start` is not used" : "")));
    dive.rig.start.reset();
  }
  dive.read = [parts, rig = dive.rig, with_images = request.all_types](const TableHandlers& handlers) {
    return std::make_unique<LogStream>(parts, rig, with_images, handlers.warn);
  };
  return dive;
}

}  // namespace reckon
