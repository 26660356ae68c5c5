#include "app/report/dive_history.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxTrackPoints = 4000;
constexpr std::size_t kMaxSampledPoints = 6000;
constexpr std::size_t kMaxBins = 900;

}  // namespace

void ThinnedTrack::add(const TrackPoint& point) {
  last_ = point;
  if (count_++ % stride_ != 0) return;
  if (kept_.size() == kMaxTrackPoints) {
    for (std::size_t k = 0; 2 * k < kMaxTrackPoints; ++k) kept_[k] = kept_[2 * k];
    kept_.resize(kMaxTrackPoints / 2);
    stride_ *= 2;
  }
  kept_.push_back(point);
}

std::vector<TrackPoint> ThinnedTrack::points() const {
  std::vector<TrackPoint> all = kept_;
  if (!all.empty() && all.back().time_ns != last_.time_ns) all.push_back(last_);
  return all;
}

void PointSample::add(const Vec3& point) {
  if (++count_ <= kMaxSampledPoints) {
    kept_.push_back(point);
    return;
  }
  // Reservoir sampling, with the high bits of a linear congruential generator.
  random_ = random_ * 6364136223846793005U + 1442695040888963407U;
  const std::uint64_t place = (random_ >> 24) % count_;
  if (place < kMaxSampledPoints) kept_[place] = point;
}

void HistoryBin::merge(const HistoryBin& other) {
  for (std::size_t k = 0; k < 3; ++k) {
    counts.at(k) += other.counts.at(k);
    least.at(k) = std::fmin(least.at(k), other.least.at(k));
    most.at(k) = std::fmax(most.at(k), other.most.at(k));
    sigma.at(k) = std::fmin(sigma.at(k), other.sigma.at(k));
  }
}

void DiveHistory::add_pose(const PoseEstimate& estimate) {
  live.add({estimate.time_ns, estimate.T_world_body.translation, estimate.covariance.topLeftCorner<3, 3>(),
            estimate.attitude_sigma_rad().z()});
  HistoryBin event;
  ++event.counts.at(static_cast<std::size_t>(estimate.valid() ? Outcome::used : Outcome::rejected));
  add(rows_.size() - 1, estimate.time_ns, event);
}

void DiveHistory::add_measurement(const Measurement& measurement, const FusionReport& report) {
  HistoryBin event;
  ++event.counts.at(static_cast<std::size_t>(report.outcome));
  for (std::size_t axis = 0; axis < report.size; ++axis) {
    if (report.innovation_sigma.at(axis) == 0) continue;  // This sample did not have that axis.
    event.least.at(axis) = event.most.at(axis) = report.innovation.at(axis);
    event.sigma.at(axis) = report.innovation_sigma.at(axis);
  }
  add(measurement.sensor, measurement.time_ns, event);
}

void DiveHistory::add_features(TimeNs time_ns, std::size_t tracked, std::size_t inliers,
                               std::size_t matched) {
  HistoryBin event;
  event.least =
      event.most = {static_cast<double>(tracked), static_cast<double>(inliers), static_cast<double>(matched)};
  add(rows_.size() - 2, time_ns, event);
}

void DiveHistory::add(std::size_t row, TimeNs time_ns, const HistoryBin& event) {
  if (first_ns_ == kNever) first_ns_ = time_ns;
  const double time_s = std::max(0.0, to_seconds(time_ns - first_ns_));
  for (; time_s >= bin_s_ * kMaxBins; bin_s_ *= 2) {
    for (std::vector<HistoryBin>& bins : rows_) {
      std::vector<HistoryBin> halved((bins.size() + 1) / 2);
      for (std::size_t k = 0; k < bins.size(); ++k) halved[k / 2].merge(bins[k]);
      bins = std::move(halved);
    }
  }
  const auto index = static_cast<std::size_t>(time_s / bin_s_);
  if (index >= rows_[row].size()) rows_[row].resize(index + 1);
  rows_[row][index].merge(event);
}

}  // namespace reckon
