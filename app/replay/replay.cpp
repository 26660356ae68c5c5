#include "app/replay/replay.hpp"

#include <fmt/format.h>

#include "app/console.hpp"
#include "app/replay/state_table.hpp"
#include "app/report/report.hpp"
#include "common/sample_table.hpp"
#include "estimator/estimator.hpp"
#include "estimator/smoother/smoother.hpp"
#include "recording/dive.hpp"
#include "recording/file_spool.hpp"
#include "recording/side_files.hpp"
#include "recording/tum.hpp"

namespace reckon {
namespace {

namespace fs = std::filesystem;

/// What --odometry-only skips.
struct Hindsight {
  Hindsight(const Rig& rig, const Settings& settings, const fs::path& out)
      : nodes(out), shapes(out), smoother(rig, settings, nodes, shapes), history(rig.sensors.size()) {}

  FileSpool nodes;
  FileSpool shapes;
  Smoother smoother;
  DiveHistory history;
};

/// Takes the estimator's results to the files.
class ReplayRun : private EstimatorListener {
 public:
  ReplayRun(const Rig& rig, const Settings& settings, const ReplayOptions& options, ReplaySummary& summary,
            StageClock& clock)
      : out_(options.out),
        summary_(summary),
        clock_(clock),
        trajectory_(out_ / "trajectory.tum"),
        states_(out_ / "state.csv"),
        estimator_(rig, settings, *this),
        hindsight_(options.odometry_only ? nullptr : std::make_unique<Hindsight>(rig, settings, out_)) {}

  void filter(MeasurementStream& rows) {
    ProgressBar bar("filtering");
    for (std::uint64_t count = 0; const auto row = rows.next(); ++count) {
      clock_.enter(Stage::filter);
      estimator_.add(row->measurement);
      clock_.enter(Stage::read);
      if (count % 256 == 0) bar.show(rows.progress());
    }
    clock_.enter(Stage::filter);
    estimator_.finish();
    summary_.origin = estimator_.settled().frame().origin();
    for (const Sensor& sensor : estimator_.rig().sensors) {
      const auto id = static_cast<SensorId>(summary_.sensors.size());
      summary_.sensors.push_back(
          {sensor.name, sensor.type, estimator_.status(id), estimator_.settled().calibration(id)});
    }
  }

  void commit() {
    if (hindsight_) {
      smooth();
    } else {
      // Those of an earlier run would pass for this one's.
      fs::remove(out_ / "smoothed.tum");
      fs::remove(out_ / "report.html");
    }
    clock_.enter(Stage::write);
    trajectory_.commit();
    states_.commit();
  }

  /// Null with --odometry-only.
  [[nodiscard]] DiveHistory* history() const { return hindsight_ ? &hindsight_->history : nullptr; }
  /// Whether the world frame can be the reference's.
  [[nodiscard]] bool is_placed() const {
    return estimator_.settled().frame().has_position() && estimator_.settled().frame().has_heading();
  }

 private:
  void on_pose(const PoseEstimate& estimate) override {
    const Stage outer = clock_.enter(Stage::write);
    trajectory_.write({estimate.time_ns, estimate.T_world_body});
    states_.write(estimate);
    if (summary_.poses++ > 0) {
      const double dt_s = to_seconds(estimate.time_ns - summary_.last_pose.time_ns);
      summary_.duration_s += dt_s;
      summary_.distance_m += dt_s * estimate.v_world.norm();
    }
    summary_.valid_poses += estimate.valid() ? 1 : 0;
    summary_.last_pose = estimate;
    if (hindsight_) hindsight_->history.add_pose(estimate);
    clock_.enter(outer);
  }

  void on_settled(const Timeline::Entry& entry, const FusionReport& report) override {
    if (!hindsight_) return;
    const Stage outer = clock_.enter(Stage::smooth);
    hindsight_->smoother.add(entry);
    hindsight_->history.add_measurement(entry.measurement, report);
    clock_.enter(outer);
  }

  void smooth() {
    clock_.enter(Stage::smooth);
    ProgressBar bar("smoothing");
    bar.show(0);
    TumWriter smoothed(out_ / "smoothed.tum");
    double count = 0;
    hindsight_->smoother.finish([&](const StampedPose& pose) {
      smoothed.write(pose);
      hindsight_->history.smoothed.add({pose.time_ns, pose.T_world_body.translation});
      bar.show(++count / static_cast<double>(summary_.poses));
    });
    smoothed.commit();
  }

  fs::path out_;
  ReplaySummary& summary_;
  StageClock& clock_;
  TumWriter trajectory_;
  StateTable states_;
  Estimator estimator_;
  std::unique_ptr<Hindsight> hindsight_;
};

void warn_about_sensors(const ReplaySummary& summary, const WarningHandler& warn) {
  for (const SensorSummary& sensor : summary.sensors) {
    const SensorStatus& status = sensor.status;
    const std::string name = in_quotes(sensor.name);
    if (!is_fused(sensor.type)) {
      warn(
          fmt::format("{} is not used: this version does not fuse '{}' sensors", name, name_of(sensor.type)));
    } else if (status.condition == SensorCondition::unused) {
      warn(name + " is not used: the motion comes from one sensor, the first IMU or else the first gyro");
    } else if (status.condition == SensorCondition::waiting) {
      warn(name + " has no measurement");
    } else if (status.used <= status.rejected + status.dropped) {
      warn(fmt::format("{}: only {} of {} measurements were used; check its units, mounting and noise", name,
                       status.used, status.used + status.rejected + status.dropped));
    } else if (status.too_late > 0) {
      warn(fmt::format("{}: {} measurements were too far out of order to be fused", name, status.too_late));
    }
  }
}

/// The estimator has finished by now: the reference is read for the report alone.
void compare_with_reference(const fs::path& file, const fs::path& out, ReplaySummary& summary,
                            DiveHistory& history, const WarningHandler& warn) {
  try {
    const std::vector<StampedPose> reference = read_tum(file, warn);
    const auto score_of = [&](const char* name) {
      TumReader reader(out / name, warn);
      return score(reference, [&reader] { return reader.next(); }, {summary.alignment, true});
    };
    summary.live_error = score_of("trajectory.tum");
    summary.smoothed_error = score_of("smoothed.tum");
    for (const StampedPose& pose : reference)
      history.reference.add({pose.time_ns, pose.T_world_body.translation});
  } catch (const InputError& error) {
    warn(std::string(error.what()) + "; the report goes without the reference");
  }
}

void compare_with_attached_reference(const Dive& dive, const fs::path& out, ReplaySummary& summary,
                                     DiveHistory& history, const WarningHandler& warn) {
  const auto compare = [&](const std::string& name, Bytes data) {
    if (name != "reference.tum") return;
    const fs::path copy = out / ".reference.tum";
    write_whole_file(copy, text_of(data));
    compare_with_reference(copy, out, summary, history, warn);
    fs::remove(copy);
  };
  for_each_side_file(dive, compare, warn);
}

}  // namespace

ReplaySummary replay(const ReplayOptions& options, const WarningHandler& warn) {
  StageClock clock;
  ReplaySummary summary{options.dive.string()};
  const WarningHandler note = [&](const std::string& message) {
    summary.warnings.push_back(message);
    warn(message);
  };
  const Overrides overrides(options.assignments);
  const Dive dive = open_dive(options.dive, {options.without, overrides}, note);
  overrides.allow_sections(dive.rig.sensor_names());
  summary.left_out = dive.left_out;
  const auto rows = dive.read({note});

  make_output_folder(options.out);
  ReplayRun run(dive.rig, dive.settings, options, summary, clock);
  run.filter(*rows);
  warn_about_sensors(summary, note);
  if (summary.poses == 0) {
    throw InputError(summary.dive, 0,
                     "no pose came of it: the dive ends before the filter can start, or holds no usable row");
  }
  run.commit();

  clock.enter(Stage::report);
  if (DiveHistory* history = run.history()) {
    summary.alignment = run.is_placed() ? Alignment::none : Alignment::rigid;
    if (dive.reference) compare_with_reference(*dive.reference, options.out, summary, *history, note);
    if (!dive.parts.empty()) compare_with_attached_reference(dive, options.out, summary, *history, note);
    write_whole_file(options.out / "report.html", report_html(summary, *history));
  }
  clock.enter(Stage::write);
  write_whole_file(options.out / "summary.json", summary_json(summary, clock));
  return summary;
}

}  // namespace reckon
