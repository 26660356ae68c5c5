#include "app/replay/pipeline.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxQueuedPairs = 32;
/// A stamp this far from all the others is believed only once the next one bears it out.
constexpr double kStampLeapS = 2;

}  // namespace

Pipeline::Pipeline(const Rig& rig, const Settings& settings, EstimatorListener& listener,
                   VisionHandlers handlers, StageClock* clock, bool maps)
    : listener_(listener),
      handlers_(std::move(handlers)),
      clock_(clock != nullptr ? *clock : own_clock_),
      estimator_(rig, settings, *this),
      mapper_(maps && has_submaps(rig, settings) ? std::make_unique<Mapper>(settings, true) : nullptr),
      turns_(rig),
      holds_samples_(!rig.inertial_sensor()),
      counts_(rig.sensors.size()) {
  for (std::size_t id = 0; id < rig.sensors.size(); ++id) {
    if (rig.sensors[id].type == SensorType::sidescan) detectors_.emplace(id, rig.sensors[id]);
  }
  const auto camera = rig.find(SensorType::camera);
  if (!camera) return;
  const Rig& kept = estimator_.rig();
  // NOLINTNEXTLINE(modernize-make-unique): the parts cannot be moved.
  parts_.reset(new Parts{FramePairer(kept), FrameTracker(kept, settings, handlers_.faults, clock_),
                         Adjuster(kept, settings), WindowPrior(settings.max_keyframes),
                         Cadence(kept.sensors[*camera].rate_hz)});
}

void Pipeline::add(const Arrival& arrival) {
  while (!commands_.empty() && estimator_.add(commands_.front())) commands_.pop_front();
  const Measurement& measurement = arrival.measurement;
  const SensorType type = measurement.type();
  ++counts_.at(measurement.sensor).arrived;
  if (type == SensorType::sidescan && detectors_.contains(measurement.sensor)) {
    add_ping(arrival);
    return;
  }
  const Rig& rig = estimator_.rig();
  if (!parts_ || type != rig.sensors[measurement.sensor].type || !rig.uses(measurement.sensor) ||
      measurement.time_ns < -kMaxTimeNs || measurement.time_ns > kMaxTimeNs) {
    estimator_.add(measurement);
    return;
  }
  // A recording's arrivals are its stamps, which do not rise steadily; and one may have been far too late.
  if (arrival.arrival_ns > now_ns_ || to_seconds(now_ns_ - arrival.arrival_ns) > kStampLeapS)
    now_ns_ = arrival.arrival_ns;
  if (type == SensorType::camera) {
    pairing_.emplace(++tickets_, arrival);
    parts_->pairer.add(measurement.sensor, measurement.time_ns, tickets_, now_ns_);
  } else {
    other_ns_ = measurement.time_ns;
    if (type == SensorType::profiler && estimator_.is_on(measurement.sensor))
      parts_->adjuster.add_beam(measurement);
  }
  if (type != SensorType::camera || !holds_samples_) estimator_.add(measurement);
  collect_pairs(now_ns_);
  work_through_queue();
}

void Pipeline::finish() {
  finished_ = true;
  for (auto& [id, detector] : detectors_) {
    const std::vector<Detection> found = detector.finish();
    counts_[id].sidescan = detector.counts();
    if (handlers_.on_ping) handlers_.on_ping(id, nullptr, found);
  }
  if (parts_) {
    collect_pairs(kMaxTimeNs);
    for (work_through_queue(); !queue_.empty(); work_through_queue()) retire_oldest();
    parts_->tracker.finish();
    if (handlers_.on_point) {
      for (const MapPoint& point : parts_->adjuster.live_points()) handlers_.on_point(point);
    }
  }
  estimator_.finish();
}

void Pipeline::run(MeasurementStream& stream) {
  while (const auto arrival = stream.next()) add(*arrival);
  finish();
}

SensorStatus Pipeline::status(SensorId sensor) const {
  SensorStatus status = estimator_.status(sensor);
  const SensorType type = estimator_.rig().sensors[sensor].type;
  if (finished_ && (type == SensorType::camera || type == SensorType::profiler)) {
    const std::uint64_t arrived = counts_[sensor].arrived;
    status.dropped = arrived - std::min(arrived, status.used + status.rejected);
    if (arrived > 0 && status.condition == SensorCondition::waiting)
      status.condition = SensorCondition::unusable;
  }
  return status;
}

std::optional<VisionSummary> Pipeline::summary() const {
  return parts_ ? std::optional(summary_) : std::nullopt;
}

void Pipeline::on_pose(const PoseEstimate& estimate) {
  turns_.add(estimate.time_ns, estimate.rate_body);
  for (auto& sidescan : detectors_) sidescan.second.add_motion(BodyMotion::of(estimate));
  listener_.on_pose(estimate);
}

void Pipeline::on_settled(const Timeline::Entry& entry, const FusionReport& report) {
  listener_.on_settled(entry, report);
}

void Pipeline::on_submap(const Submap& submap) {
  listener_.on_submap(submap);
  if (!mapper_) return;
  const StageScope stage(clock_, Stage::mapper);
  if (const auto correction = mapper_->add(submap)) estimator_.correct(*correction);
}

void Pipeline::add_ping(const Arrival& arrival) {
  const Measurement& stamp = arrival.measurement;
  SidescanDetector& detector = detectors_.at(stamp.sensor);
  estimator_.add(stamp);
  const Stage outer = clock_.enter(Stage::detect);
  static const Ping no_echoes;
  const std::vector<Detection> found = detector.add(stamp.time_ns, arrival.ping ? *arrival.ping : no_echoes);
  counts_[stamp.sensor].sidescan = detector.counts();
  if (handlers_.on_ping) handlers_.on_ping(stamp.sensor, &detector.swath(), found);
  clock_.enter(outer);
  for (const Detection& detection : found) {
    if (detection.sighting) estimator_.add({detection.time_ns, stamp.sensor, *detection.sighting});
  }
}

void Pipeline::collect_pairs(TimeNs now_ns) {
  const auto redeem = [this](const FramePairer::Entry& entry) {
    return std::move(pairing_.extract(entry.ticket).mapped());
  };
  while (const auto pair = parts_->pairer.next(now_ns)) {
    std::optional<Arrival> second;
    if (pair->second) second = redeem(*pair->second);
    if (pair->first) {
      queue_.push_back({redeem(*pair->first), std::move(second)});
      continue;
    }
    // It paces nothing: a pose at its stamp would have no frame in it, and take the place of one that has.
    FrameCounts& counts = counts_[second->measurement.sensor];
    ++(second->image || second->tracks ? counts.unpaired : counts.empty);
  }
}

void Pipeline::work_through_queue() {
  while (!queue_.empty()) {
    if (!process(queue_.front())) {
      if (queue_.size() <= kMaxQueuedPairs) return;
      ++counts_[queue_.front().first.measurement.sensor].overdue;
    }
    retire_oldest();
  }
}

bool Pipeline::process(Pair& pair) {
  const Measurement& frame = pair.first.measurement;
  Cadence& cadence = parts_->cadence;
  if (!pair.is_loaded) {
    const TimeNs known_ns = std::max(cadence.last_ns(), other_ns_);
    const bool leaps =
        known_ns != kNever && to_seconds(frame.time_ns - known_ns) > cadence.patience_s(kStampLeapS);
    if (leaps && queue_.size() == 1) return false;
    if (frame.time_ns <= cadence.last_ns() ||
        (leaps && queue_[1].first.measurement.time_ns < frame.time_ns)) {
      ++counts_[frame.sensor].out_of_order;
      pair.is_out_of_order = true;
      return true;
    }
    cadence.note(frame.time_ns);
    pair.is_loaded = load(pair.first);
    pair.has_second = pair.second && load(*pair.second);
    if (!pair.is_loaded) return true;
  }
  const TimeNs exposure_ns = parts_->adjuster.exposure_ns(frame.time_ns);
  if (!estimator_.window_prior(exposure_ns, parts_->prior)) return false;
  const auto turn = turns_.turn(std::exchange(exposure_ns_, exposure_ns), exposure_ns);
  adjust(parts_->tracker.track(pair.has_second, turn), pair.has_second);
  return true;
}

bool Pipeline::load(const Arrival& frame) {
  if (parts_->tracker.load(frame)) return true;
  FrameCounts& counts = counts_[frame.measurement.sensor];
  ++(frame.image ? counts.undecodable : counts.empty);
  if (handlers_.on_skipped) handlers_.on_skipped(frame.measurement);
  return false;
}

void Pipeline::adjust(const TrackedFrame& frame, bool has_second) {
  Adjuster& adjuster = parts_->adjuster;
  const Stage outer = clock_.enter(Stage::adjust);
  const WindowUpdate& update = adjuster.adjust(frame, parts_->prior);
  clock_.enter(outer);
  if (mapper_ && update.time_ns != kNever) hand_on_surface(update.time_ns);
  estimator_.add(update);
  parts_->tracker.drop(adjuster.bad_features());

  summary_.window = adjuster.status();
  if (update.time_ns != kNever) extend_stretches(summary_.stretches, frame.time_ns, update);
  summary_.features += frame.features.size();
  summary_.paired_features += has_second ? frame.features.size() : 0;
  for (const Feature& feature : frame.features) summary_.matched_features += feature.second_pixel ? 1 : 0;
  if (handlers_.on_frame) handlers_.on_frame(frame, update, summary_.window);
  if (!handlers_.on_point) return;
  for (const MapPoint& point : adjuster.retired_points()) handlers_.on_point(point);
}

void Pipeline::hand_on_surface(TimeNs exposure_ns) {
  auto seen = parts_->tracker.take_surface();
  if (!seen) return;
  for (const SurfacePoint& point : seen->surface.points) {
    if (handlers_.on_point)
      handlers_.on_point({exposure_ns, parts_->prior.scale * point.position_m.cast<double>(), point.colour});
  }
  mapper_->add(std::move(*seen));
}

void Pipeline::retire_oldest() {
  const Pair& pair = queue_.front();
  if (holds_samples_ && !finished_ && !pair.is_out_of_order) {
    estimator_.add(pair.first.measurement);
    if (pair.second) estimator_.add(pair.second->measurement);
  }
  queue_.pop_front();
}

}  // namespace reckon
