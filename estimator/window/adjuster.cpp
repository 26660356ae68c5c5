#include "estimator/window/adjuster.hpp"

#include <utility>

#include "estimator/window/bridge_factor.hpp"
#include "estimator/window/locator.hpp"
#include "estimator/window/two_view_start.hpp"
#include "estimator/window/window.hpp"

namespace reckon {
namespace {

constexpr std::size_t kLeastFeatures = 12;
/// A keyframe comes at least this often, or the filter would hear nothing from a camera at rest.
constexpr double kKeyframeIntervalS = 0.5;
/// The first come sooner, while the filter knows neither its speed nor its biases.
constexpr double kFirstIntervalS = 0.14;
constexpr int kFirstKeyframes = 4;
/// A keyframe comes once this share of the last one's features is left.
constexpr double kKeptShare = 0.6;
/// How long frames may go unlocated before the window begins again, and how long the filter may dispute them.
constexpr double kLostAfterS = 0.7;
constexpr double kDisputeS = 1.5;
constexpr double kStartMotionPx = 14;
constexpr double kMostTimeOffsetS = 0.2;
/// In χ² of six degrees of freedom: four times the sigmas that chance passes once in a thousand times.
constexpr double kBridgeGate = 360;

}  // namespace

class Adjuster::Parts {
 public:
  Parts(const Rig& rig, const Settings& settings)
      : window(rig, settings),
        update(settings.max_keyframes),
        is_stereo_(rig.second_camera().has_value()),
        has_imu_(rig.has(SensorType::imu)),
        trusts_forecast_(settings.reject_outliers && has_imu_),
        gates_bridges_(settings.reject_outliers && (has_imu_ || rig.has(SensorType::dvl))),
        max_keyframes_(window_capacity(settings.max_keyframes) - 1),
        parallax_px_(settings.keyframe_parallax_px) {}

  [[nodiscard]] TimeNs exposure_ns(TimeNs stamp_ns) const {
    // A new estimate of the offset must not put a frame before the last.
    const TimeNs time_ns = stamp_ns + offset_ns_;
    return stamp_ns > last_stamp_ns_ && time_ns <= last_ns_ ? last_ns_ + (stamp_ns - last_stamp_ns_) / 4 + 1
                                                            : time_ns;
  }

  void adjust(const TrackedFrame& tracked, const WindowPrior& prior) {
    begin_update(tracked);
    if (prior.count == 0 || update.time_ns <= last_ns_) {
      // Nothing moves on, so this must not reach the filter as the newest word of the window.
      update.time_ns = kNever;
      return;
    }
    last_stamp_ns_ = tracked.time_ns;
    last_ns_ = update.time_ns;
    offset_ns_ = to_ns(std::clamp(prior.time_offset_s, -kMostTimeOffsetS, kMostTimeOffsetS));
    window.problem.scale = prior.scale;
    if (window.count() == 0 || !window.matches(prior) || window.is_misled()) {
      begin_again(tracked);
    } else {
      window.add_frame(update.time_ns, tracked);
      set_prior(window.problem, prior);
      if (tracked.bridge && tracked.bridge->from_ns == placed_.stamp_ns && !can_follow()) {
        cross(tracked, tracked.bridge->pose);
      } else {
        is_started_ ? follow(tracked, prior) : start(tracked, prior);
      }
    }
    note_placed(tracked);
    finish_update(tracked);
  }

  Window window;
  WindowUpdate update;
  WindowStatus status;

 private:
  void begin_update(const TrackedFrame& tracked) {
    update.time_ns = exposure_ns(tracked.time_ns);
    update.time_offset_s = to_seconds(update.time_ns - tracked.time_ns);
    update.report = {.outcome = Outcome::dropped};
    update.stereo =
        std::ranges::any_of(tracked.features, [](const Feature& f) { return f.second_pixel.has_value(); });
    update.view_stamp_ns = tracked.is_view ? tracked.time_ns : kNever;
    update.is_break = update.is_keyframe = update.new_scale = update.path_is_unit = update.shows_scale =
        false;
    update.retired.rows = update.live.rows = update.retired.count = update.live.count = 0;
    window.bad_features.clear();
    window.retired_points.clear();
    ++status.frames;
    status.inliers = 0;
  }

  void finish_update(const TrackedFrame& tracked) {
    WindowProblem& problem = window.problem;
    if (is_started_) window.describe(update.live);
    if (!update.is_keyframe && window.count() > 0 &&
        window.time_of(problem.newest_frame()) == update.time_ns) {
      window.remove_newest();
    }
    update.keep_from_ns = window.count() > 0 ? window.time_of(problem.first_frame) : update.time_ns;
    window.sonar.count_beams(update);
    status.keyframes += update.is_keyframe ? 1 : 0;
    status.located += update.report.outcome == Outcome::used ? 1 : 0;
    status.noise_px = window.noise_px() * tracked.pixel_size;
  }

  /// With this frame as the only keyframe, if it shows enough.
  void begin_again(const TrackedFrame& tracked) {
    status.losses += has_tracked_ ? 1 : 0;
    update.is_break = true;
    has_tracked_ = false;
    restart_window(tracked);
  }

  void restart_window(const TrackedFrame& tracked) {
    is_started_ = false;
    disputed_since_ns_ = kNever;
    window.clear();
    // Descriptors may find enough where the tracker does not.
    if (tracked.features.size() < kLeastFeatures && !tracked.bridge && !tracked.is_view) return;
    window.add_frame(update.time_ns, tracked);
    window.adopt(tracked);
    window.tracks.guess_depths();
    const auto has_depth = [](const auto& entry) { return entry.second.has_depth(); };
    // A pair whose second camera is blind goes on as a single one, but keeps its unit.
    is_started_ =
        static_cast<std::size_t>(std::ranges::count_if(window.tracks.all(), has_depth)) >= kLeastFeatures;
    if (is_started_) window.sonar.note_frame(update.time_ns, window.problem, window.problem.newest_frame());
    note_keyframe(window.tracks.all().size());
    located_ns_ = update.time_ns;
  }

  /// Whether optical flow alone places the frame in hand, with points to spare.
  [[nodiscard]] bool can_follow() const {
    if (!is_started_) return false;
    const WindowProblem& problem = window.problem;
    const auto located = locate_frame(problem, window.tracks, problem.newest_frame(),
                                      forecast_newest(problem), 1.5 * window.tolerance_px());
    return located && !located->is_disputed && located->inliers >= 4 * static_cast<int>(kLeastFeatures);
  }

  /// Hands the filter all that the window has, and the bridge. The window begins again on its far side.
  void cross(const TrackedFrame& tracked, const RelativePose& motion) {
    WindowProblem& problem = window.problem;
    const PoseForecast forecast = forecast_newest(problem);
    window.remove_newest();
    const Pose T_oldest_earlier = problem.poses.back() * placed_.T_keyframe_camera;
    const Located located{T_oldest_earlier * motion.T_a_b};
    note_innovation(forecast, located);
    window.retire_all(update.retired);
    if (!is_started_) update.retired.rows = 0;

    Mat6 R = Mat6::Zero();
    R.topLeftCorner<3, 3>() = R.bottomRightCorner<3, 3>() = T_oldest_earlier.rotation.toRotationMatrix();
    const Mat6 spread =
        forecast.covariance + Mat6(R.lazyProduct(motion.covariance)).lazyProduct(R.transpose());
    const Vec6 misfit =
        whitening_of(spread).lazyProduct(pose_error(located.T_oldest_camera, forecast.T_oldest_camera));
    update.report.test_ratio = misfit.squaredNorm() / kBridgeGate;
    const bool is_disputed = gates_bridges_ && update.report.test_ratio > 1;
    // One may be a repeat of the seabed's. After two in a row it is the filter that gives way.
    if (!std::exchange(disputed_bridge_, is_disputed) && is_disputed) {
      update.report.outcome = Outcome::rejected;
      return begin_again(tracked);
    }
    if (is_disputed) give_way();
    append_bridge(update.retired, update.time_ns, placed_.T_keyframe_camera, motion);
    update.stereo = true;
    ++status.bridges;
    restart_window(tracked);
    accept(0);
  }

  void give_way() {
    update.report.recovered = true;
    update.velocity_error_m_s =
        2 * to_vec(update.report.innovation).norm() / seconds_since(located_ns_) + 0.1;
  }

  /// Remembers the frame in hand, if it has a pose, as the near side of a bridge.
  void note_placed(const TrackedFrame& tracked) {
    const WindowProblem& problem = window.problem;
    if (update.is_keyframe) {
      placed_ = {is_started_ || window.count() == 1 ? tracked.time_ns : kNever};
    } else if (update.report.outcome == Outcome::used && is_started_) {
      placed_ = {tracked.time_ns, problem.pose(problem.newest_frame() - 1).inverse() * problem.poses.back()};
    }
  }

  void start(const TrackedFrame& tracked, const WindowPrior& prior) {
    WindowProblem& problem = window.problem;
    const auto is_shared = [&](const auto& entry) {
      return entry.second.unseen == 0 && entry.second.sighting_in(problem.first_frame) != nullptr;
    };
    const auto shared = static_cast<std::size_t>(std::ranges::count_if(window.tracks.all(), is_shared));
    if (shared < std::max(kLeastFeatures, keyframe_features_ / 3) ||
        (is_stereo_ && update.stereo && is_keyframe_due())) {
      begin_again(tracked);
      return;
    }
    const double motion_px =
        window.tracks.parallax_px(problem.first_frame, problem.newest_frame(), Quat::Identity());
    if (motion_px >= kStartMotionPx &&
        start_from_two_views(problem, window.tracks, prior, window.system, window.tolerance_px())) {
      is_started_ = true;
      update.new_scale = !is_stereo_;
      // A pair's unit is its baseline, which it will see again.
      if (is_stereo_) problem.baseline.reset();
      accept(window.check_newest());
      window.cull();
      add_keyframe(tracked, prior);
    } else if (is_keyframe_due()) {
      if (has_imu_ && place_at_rest(problem, window.tracks, window.tolerance_px())) {
        window.retire_few(update.retired);
        update.report.outcome = Outcome::used;
      }
      update.is_keyframe = true;
      if (window.count() > max_keyframes_) begin_again(tracked);
    }
  }

  void follow(const TrackedFrame& tracked, const WindowPrior& prior) {
    WindowProblem& problem = window.problem;
    const PoseForecast forecast = forecast_newest(problem);
    const auto located =
        locate_frame(problem, window.tracks, problem.newest_frame(), forecast, 1.5 * window.tolerance_px());
    if (located && !(located->is_disputed && trusts_forecast_)) {
      problem.poses.back() = located->T_oldest_camera;
      note_innovation(forecast, *located);
      const int inliers = window.check_newest();
      accept(inliers);
      const int last = problem.newest_frame() - 1;
      const Quat turn = problem.pose(last).rotation.conjugate() * problem.poses.back().rotation;
      if (is_keyframe_due() || inliers < kKeptShare * static_cast<double>(keyframe_features_) ||
          window.tracks.parallax_px(last, last + 1, turn) >= parallax_px_) {
        add_keyframe(tracked, prior);
      } else {
        window.sonar.note_frame(update.time_ns, problem, last);
      }
      return;
    }
    window.remove_newest();
    if (located) {
      update.report.outcome = Outcome::rejected;
      note_innovation(forecast, *located);
      if (disputed_since_ns_ == kNever) disputed_since_ns_ = update.time_ns;
      if (seconds_since(disputed_since_ns_) < kDisputeS) return;
      // The images agree with one another, and have for long not agreed with the filter: it gives way.
      give_way();
    } else if (seconds_since(located_ns_) < kLostAfterS && !has_only_new_features(tracked)) {
      return;
    }
    window.retire_all(update.retired);
    begin_again(tracked);
  }

  void accept(int inliers) {
    update.report.outcome = Outcome::used;
    status.inliers = inliers;
    located_ns_ = update.time_ns;
    disputed_since_ns_ = kNever;
    has_tracked_ = true;
  }

  void add_keyframe(const TrackedFrame& tracked, const WindowPrior& prior) {
    window.adjust(std::sqrt(prior.covariance(0, 0)));
    window.sonar.note_frame(update.time_ns, window.problem, window.problem.newest_frame());
    update.path_is_unit = !is_stereo_ && window.has_parallax();
    update.shows_scale = (has_imu_ && window.manoeuvres()) || (update.new_scale && known_baseline(prior));
    const bool is_full = window.count() > max_keyframes_;
    window.retire(is_full, update.retired);
    if (is_full) window.remove_oldest();
    window.adopt(tracked);
    const auto is_seen = [](const auto& entry) { return entry.second.unseen == 0; };
    note_keyframe(std::ranges::count_if(window.tracks.all(), is_seen));
  }

  void note_keyframe(std::size_t features) {
    update.is_keyframe = true;
    keyframe_features_ = features;
  }

  void note_innovation(const PoseForecast& forecast, const Located& located) {
    const double scale = window.problem.scale;
    update.report.size = 3;
    update.report.innovation =
        to_triple(scale * (located.T_oldest_camera.translation - forecast.T_oldest_camera.translation));
    const double slack =
        window.problem.sigma_px * window.tracks.pixel_rad() / window.tracks.scene_inverse_depth();
    update.report.innovation_sigma =
        to_triple(scale * (forecast.covariance.diagonal().tail<3>().array() + square(slack)).sqrt());
  }

  /// The frame in hand is the window's newest.
  [[nodiscard]] bool is_keyframe_due() const {
    const double interval_s = window.count() <= kFirstKeyframes ? kFirstIntervalS : kKeyframeIntervalS - 0.01;
    return seconds_since(window.time_of(window.problem.newest_frame() - 1)) >= interval_s;
  }

  /// Whether the view is clear but strange, for longer than retracking can bridge.
  [[nodiscard]] bool has_only_new_features(const TrackedFrame& tracked) const {
    const auto may_return = [this](const auto& entry) {
      return entry.second.unseen <= window.patience_frames();
    };
    return tracked.features.size() >= kLeastFeatures && std::ranges::none_of(window.tracks.all(), may_return);
  }

  [[nodiscard]] double seconds_since(TimeNs time_ns) const { return to_seconds(update.time_ns - time_ns); }

  struct Placed {
    TimeNs stamp_ns = kNever;
    /// In the newest keyframe.
    Pose T_keyframe_camera;
  };

  bool is_stereo_;
  bool has_imu_;
  bool trusts_forecast_;
  bool gates_bridges_;
  int max_keyframes_;
  double parallax_px_;
  TimeNs offset_ns_ = 0;
  TimeNs last_stamp_ns_ = kNever;
  TimeNs last_ns_ = kNever;
  TimeNs located_ns_ = kNever;
  TimeNs disputed_since_ns_ = kNever;
  /// Its points have depths, so frames can be located.
  bool is_started_ = false;
  bool has_tracked_ = false;
  std::size_t keyframe_features_ = 0;
  Placed placed_;
  bool disputed_bridge_ = false;
};

Adjuster::Adjuster(const Rig& rig, const Settings& settings)
    : parts_(std::make_unique<Parts>(rig, settings)) {}

Adjuster::~Adjuster() = default;

TimeNs Adjuster::exposure_ns(TimeNs stamp_ns) const {
  return parts_->exposure_ns(stamp_ns);
}

void Adjuster::add_beam(const Measurement& beam) {
  parts_->window.sonar.add_beam(beam);
}

const WindowUpdate& Adjuster::adjust(const TrackedFrame& frame, const WindowPrior& prior) {
  parts_->adjust(frame, prior);
  return parts_->update;
}

std::span<const std::uint64_t> Adjuster::bad_features() const {
  return parts_->window.bad_features;
}

std::span<const MapPoint> Adjuster::retired_points() const {
  return parts_->window.retired_points;
}

std::vector<MapPoint> Adjuster::live_points() const {
  return parts_->window.live_points();
}

const WindowStatus& Adjuster::status() const {
  return parts_->status;
}

}  // namespace reckon
