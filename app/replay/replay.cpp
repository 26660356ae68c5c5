#include "app/replay/replay.hpp"

#include "app/console.hpp"
#include "app/maps/map_store.hpp"
#include "app/replay/hindsight.hpp"
#include "app/replay/sensor_warnings.hpp"
#include "app/replay/state_table.hpp"
#include "app/report/report.hpp"
#include "app/seabed/dive_seabed.hpp"
#include "app/seabed/seabed_files.hpp"
#include "recording/dive.hpp"
#include "recording/side_files.hpp"
#include "recording/tum.hpp"

namespace reckon {
namespace {

namespace fs = std::filesystem;

/// Beyond this many, bad images are only counted.
constexpr int kMaxImageWarnings = 10;

/// Takes the estimator's results to the files.
class ReplayRun : private EstimatorListener {
 public:
  ReplayRun(const Dive& dive, const ReplayOptions& options, FrameFaults faults, ReplaySummary& summary,
            StageClock& clock)
      : out_(options.out),
        summary_(summary),
        clock_(clock),
        trajectory_(out_ / "trajectory.tum"),
        states_(out_ / "state.csv"),
        hindsight_(options.odometry_only ? nullptr
                                         : std::make_unique<Hindsight>(dive.rig, dive.settings, out_, clock)),
        feed_(dive.rig, dive.settings, *this, vision_handlers(std::move(faults)), &clock,
              !options.odometry_only) {}

  /// `commands` grows as `rows` are read.
  void filter(MeasurementStream& rows, std::vector<OperatorCommand>& commands) {
    ProgressBar bar("filtering");
    for (std::uint64_t count = 0; const auto row = rows.next(); ++count) {
      clock_.enter(Stage::filter);
      for (const OperatorCommand& command : std::exchange(commands, {})) feed_.add(command);
      feed_.add(*row);
      if (hindsight_) hindsight_->add_arrival(row->measurement);
      clock_.enter(Stage::read);
      if (count % 256 == 0 || row->image) bar.show(rows.progress());
    }
    clock_.enter(Stage::filter);
    feed_.finish();
    summary_.origin = settled().frame().origin();
    summary_.vision = feed_.summary();
    if (mapper() != nullptr) summary_.mapping = mapper()->status();
    for (const Sensor& sensor : feed_.estimator().rig().sensors) {
      const auto id = static_cast<SensorId>(summary_.sensors.size());
      summary_.sensors.push_back(
          {sensor.name, sensor.type, feed_.status(id), settled().calibration(id), feed_.counts(id)});
    }
  }

  void commit(const WarningHandler& warn) {
    remove_map_pieces(out_);
    if (hindsight_) {
      summary_.map_points =
          hindsight_->write(summary_.poses, mapper(), summary_.vision.value_or(VisionSummary()).stretches);
      if (!hindsight_->unsolved_cause().empty())
        warn("the smoothed track and the map have no loops, since " + hindsight_->unsolved_cause());
      summary_.map_pieces = hindsight_->pieces();
      summary_.ties = hindsight_->history().atlas.ties;
    } else {
      // Those of an earlier run would pass for this one's.
      fs::remove(out_ / "smoothed.tum");
      fs::remove(out_ / "report.html");
    }
    if (!summary_.map_points) fs::remove(out_ / "map.ply");
    if (mapper() == nullptr || !feed_.estimator().rig().sights_landmarks())
      fs::remove(out_ / "landmarks.csv");
    clock_.enter(Stage::write);
    trajectory_.commit();
    states_.commit();
  }

  /// After commit().
  void write_seabed(const Settings& settings) {
    if (summary_.map_points) {
      clock_.enter(Stage::map);
      summary_.seabed = dive_seabed(*hindsight_, settled().frame(), summary_, settings.seabed_cell_m);
    }
    write_seabed_files(out_, summary_.seabed);
    clock_.enter(Stage::write);
  }

  [[nodiscard]] Mapper* mapper() const { return feed_.mapper(); }
  /// Null with --odometry-only.
  [[nodiscard]] DiveHistory* history() const { return hindsight_ ? &hindsight_->history() : nullptr; }
  /// How much freedom it takes to lay the world frame onto the reference's.
  [[nodiscard]] Alignment alignment() const {
    if (!summary_.last_pose.has_scale) return Alignment::similarity;
    return settled().frame().has_position() && settled().frame().has_heading() ? Alignment::none
                                                                               : Alignment::rigid;
  }

 private:
  [[nodiscard]] const Navigator& settled() const { return feed_.estimator().settled(); }
  [[nodiscard]] VisionHandlers vision_handlers(FrameFaults faults) const {
    VisionHandlers handlers = hindsight_ ? hindsight_->vision_handlers() : VisionHandlers();
    handlers.faults = std::move(faults);
    return handlers;
  }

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
    if (hindsight_) hindsight_->history().add_pose(estimate);
    clock_.enter(outer);
  }

  void on_settled(const Timeline::Entry& entry, const FusionReport& report) override {
    if (hindsight_) hindsight_->add_settled(entry, report);
  }

  fs::path out_;
  ReplaySummary& summary_;
  StageClock& clock_;
  TumWriter trajectory_;
  StateTable states_;
  std::unique_ptr<Hindsight> hindsight_;
  Pipeline feed_;
};

/// The estimator has finished by now: the reference is read for the report alone.
void compare_with_reference(const fs::path& file, const fs::path& out, ReplaySummary& summary,
                            DiveHistory& history, const WarningHandler& warn) {
  try {
    const std::vector<StampedPose> reference = read_tum(file, warn);
    const auto score_of = [&](const char* name) {
      TumReader reader(out / name, warn);
      return score(reference, [&reader] { return reader.next(); },
                   {summary.alignment, summary.errors_are_horizontal});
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
  if (options.odometry_only && !(options.load_map.empty() && options.save_map.empty()))
    throw InputError("--odometry-only skips mapping, so it cannot go with --load-map or --save-map");
  const Overrides overrides(options.assignments);
  Dive dive = open_dive(options.dive, {options.without, overrides}, note);
  overrides.allow_sections(dive.rig.sensor_names());
  summary.left_out = dive.left_out;
  check_lenses(dive);
  MapStore maps(options.load_map, options.save_map, dive.rig, note, dive.settings);
  summary.loaded_map = maps.loads();
  int bad_images = 0;
  const WarningHandler skip_image = [&](const std::string& cause) {
    if (++bad_images > kMaxImageWarnings) return;
    note(cause + "; the frame is skipped" +
         (bad_images == kMaxImageWarnings ? ", and further ones are only counted" : ""));
  };
  const FrameFaults faults{
      [&](const Measurement& frame, const std::string& cause) {
        if (bad_images < kMaxImageWarnings) skip_image(located(dive.place_of(frame), 0, cause));
      },
      [&dive](const Measurement& frame, const std::string& cause) { refuse_resolution(dive, frame, cause); }};
  std::vector<OperatorCommand> commands;
  const auto keep_command = [&commands](const OperatorCommand& command) { commands.push_back(command); };
  const auto rows = dive.read({.warn = note, .on_missing_image = skip_image, .on_command = keep_command});

  make_output_folder(options.out);
  if (options.save_map.has_parent_path()) make_output_folder(options.save_map.parent_path());
  ReplayRun run(dive, options, faults, summary, clock);
  if (maps.loads()) maps.load_into(*run.mapper());
  run.filter(*rows, commands);
  warn_about_sensors(dive, summary, note);
  if (summary.poses == 0) {
    throw InputError(summary.dive, 0,
                     "no pose came of it: the dive ends before the filter can start, or holds no usable row");
  }
  run.commit(note);
  const Rig& rig = dive.rig;
  summary.errors_are_horizontal =
      !rig.has(SensorType::camera) || rig.has(SensorType::imu) || rig.has(SensorType::ahrs) || rig.start;
  run.write_seabed(dive.settings);
  warn_about_breaks(dive, summary, note);
  if (maps.loads() && !run.mapper()->status().relocalised) {
    note(located(options.load_map.string(), 0,
                 "the vehicle was never found in this map, so the results are in the dive's own frame"));
  }
  if (maps.saves() && !maps.save(run.mapper()->saved(), summary.origin))
    note(located(options.save_map.string(), 0, "the map is not saved, since it has no landmark"));

  clock.enter(Stage::report);
  if (DiveHistory* history = run.history()) {
    summary.alignment = run.alignment();
    if (dive.reference) compare_with_reference(*dive.reference, options.out, summary, *history, note);
    if (!dive.parts.empty()) compare_with_attached_reference(dive, options.out, summary, *history, note);
    write_whole_file(options.out / "report.html", report_html(summary, *history));
  }
  clock.enter(Stage::write);
  write_whole_file(options.out / "summary.json", summary_json(summary, clock));
  return summary;
}

}  // namespace reckon
