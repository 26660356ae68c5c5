#include "recording/log_dive.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "estimator/geometry/lens.hpp"
#include "recording/effective_yaml.hpp"
#include "recording/frame_joiner.hpp"
#include "recording/log_parts.hpp"

namespace reckon {
namespace {

constexpr int kMaxGapWarnings = 10;

class LogStream : public MeasurementStream {
 public:
  LogStream(const std::vector<std::filesystem::path>& parts, Rig rig, bool all_images,
            const TableHandlers& handlers)
      : parts_(parts, handlers.warn),
        rig_(std::move(rig)),
        all_images_(all_images),
        warn_(handlers.warn),
        on_command_(handlers.on_command) {}

  std::optional<Arrival> next() override {
    while (!joiner_.is_ready()) {
      const auto entry = parts_.next();
      if (!entry) break;
      std::visit([this](const auto& one) { take(one); }, *entry);
    }
    return joiner_.take();
  }

  [[nodiscard]] double progress() const override { return parts_.progress(); }

 private:
  /// Whoever wants every image of a run gets them as they were written, also those whose stamps were lost.
  [[nodiscard]] bool frames_stand_alone() const { return all_images_ && parts_.info().live; }
  [[nodiscard]] bool wants_content(SensorId camera) const { return all_images_ || rig_.uses(camera); }

  void take(const mcap::LoggedMeasurement& logged) {
    follow_sequence(logged);
    const bool is_frame = std::holds_alternative<CameraSample>(logged.sample);
    if (is_frame && frames_stand_alone()) return;
    const auto arrival = arrival_of(logged.sensor, logged.time_ns, logged.sample);
    if (!arrival) return;
    const SensorId id = arrival->measurement.sensor;
    const bool is_ping = std::holds_alternative<SidescanSample>(logged.sample);
    // A side-scan's sightings are found anew in its pings.
    if (rig_.sensors[id].type == SensorType::sidescan && !is_ping) return;
    joiner_.add_measurement(*arrival, is_ping || (is_frame && wants_content(id)));
  }

  void take(const mcap::LoggedPing& logged) {
    auto content = arrival_of(logged.sensor, logged.time_ns, SidescanSample{});
    if (!content) return;
    content->ping = std::make_shared<Ping>(logged.ping);
    joiner_.add_content(*content);
  }

  void take(const mcap::LoggedFrame& frame) {
    auto content = arrival_of(frame.sensor, frame.time_ns, CameraSample{});
    if (!content || !wants_content(content->measurement.sensor)) return;
    content->image = std::make_shared<ImageFile>(all_images_ ? frame.file() : frame.quick_file());
    take_content(*content);
  }

  void take(const mcap::LoggedTracks& tracks) {
    auto content = arrival_of(tracks.sensor, tracks.time_ns, CameraSample{});
    if (!content || !wants_content(content->measurement.sensor)) return;
    content->tracks = std::make_shared<std::vector<TrackedPixel>>(tracks.points);
    take_content(*content);
  }

  void take_content(const Arrival& content) {
    if (frames_stand_alone()) joiner_.add_measurement({content.arrival_ns, content.measurement}, false);
    joiner_.add_content(content);
  }

  void take(const mcap::LoggedEnd& end) const {
    if (!expected_ || end.measurements <= *expected_) return;
    warn_(parts_.located(
        fmt::format("the run's last {} measurements are missing", end.measurements - *expected_)));
  }

  void take(const mcap::LoggedCommand& logged) const {
    OperatorCommand command = logged.command;
    if (command.switches_sensor()) {
      const auto id = rig_.find(logged.sensor);
      if (!id) return;
      command.sensor = *id;
    }
    if (on_command_) on_command_(command);
  }

  void take(const auto& /*other*/) const {}

  /// Nothing for a sensor that is left out, or for a stamp that the estimator would refuse.
  [[nodiscard]] std::optional<Arrival> arrival_of(std::string_view name, TimeNs time_ns,
                                                  const Sample& sample) const {
    const auto id = rig_.find(name);
    if (!id || time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs) return std::nullopt;
    const Sensor& sensor = rig_.sensors[*id];
    const Measurement measurement{time_ns, *id, sample};
    if (!measurement.fits(sensor.type)) {
      throw InputError(
          parts_.located(fmt::format("{} is of type {}, but its measurements are of type {}", in_quotes(name),
                                     name_of(sensor.type), name_of(measurement.type()))));
    }
    // A side-scan's latency is that of its sightings.
    return Arrival{time_ns + (sensor.type == SensorType::sidescan ? 0 : to_ns(sensor.latency_s)),
                   measurement};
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

  LogParts parts_;
  Rig rig_;
  bool all_images_;
  FrameJoiner joiner_;
  WarningHandler warn_;
  std::function<void(const OperatorCommand&)> on_command_;
  std::optional<std::uint64_t> expected_;
  std::int64_t gaps_ = 0;
};

void remove_left_out(Dive& dive) {
  const auto is_left_out = [&dive](const std::string& name) {
    return std::ranges::count(dive.left_out, name) > 0;
  };
  std::erase_if(dive.sensor_keys, [&](const YamlValue& keys) { return is_left_out(keys.key()); });
  std::erase_if(dive.rig.sensors, [&](const Sensor& sensor) { return is_left_out(sensor.name); });
}

double longest_latency_s(const Rig& rig) {
  double longest_s = 0;
  for (const Sensor& sensor : rig.sensors) longest_s = std::max(longest_s, sensor.latency_s);
  return longest_s;
}

/// The cameras that the vehicle only recorded: those that it says so of, and those that it cannot have
/// tracked.
void leave_out_untracked(Dive& dive, const WarningHandler& warn) {
  for (std::size_t id = 0; id < dive.rig.sensors.size(); ++id) {
    const Sensor& sensor = dive.rig.sensors[id];
    if (sensor.type != SensorType::camera) continue;
    const auto track = dive.sensor_keys[id].find("track");
    const std::string fault = Lens::fault_of(sensor.camera);
    if (track ? track->flag() : fault.empty()) continue;
    warn(located(dive.path.string(), 0,
                 fmt::format("{} is left out, as the vehicle only recorded it; {}", in_quotes(sensor.name),
                             track ? "--set " + sensor.name + ".track=true takes it in" : fault)));
    dive.left_out.push_back(sensor.name);
  }
  // Their latency lengthened the vehicle's horizon.
  const double before_s = longest_latency_s(dive.rig);
  remove_left_out(dive);
  dive.settings.horizon_s += before_s - longest_latency_s(dive.rig);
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
  if (!request.all_types && start.info().live) leave_out_untracked(dive, warn);
  if (dive.rig.sensors.empty()) throw InputError(path.string(), 0, "it holds no sensor to navigate by");
  if (first_sequence > 0) {
    warn(located(
        path.string(), 0,
        fmt::format("the run's first {} measurements are not in it, so poses differ from the vehicle's{}",
                    first_sequence, dive.rig.start ? ", and its `start` is not used" : "")));
    dive.rig.start.reset();
  }
  dive.read = [parts, rig = dive.rig, all_images = request.all_types](const TableHandlers& handlers) {
    return std::make_unique<LogStream>(parts, rig, all_images, handlers);
  };
  return dive;
}

}  // namespace reckon
