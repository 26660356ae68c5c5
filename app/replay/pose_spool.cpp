#include "app/replay/pose_spool.hpp"

#include <algorithm>

namespace reckon {
namespace {

using SpooledPose = std::array<double, 9>;

constexpr TimeNs kStampSplitNs = 1'000'000'000;
constexpr std::uint64_t kLoadedPoses = 16'384;
constexpr double kLongestPoseGapS = 5;
/// A keyframe's exposure may lie this far from the first or the last pose, by the camera's time offset.
constexpr double kLongestPoseHoldS = 0.02;

}  // namespace

std::array<double, 2> split_stamp(TimeNs time_ns) {
  const TimeNs seconds = time_ns / kStampSplitNs;
  return {static_cast<double>(seconds), static_cast<double>(time_ns % kStampSplitNs)};
}

TimeNs joined_stamp(double seconds, double nanoseconds) {
  return static_cast<TimeNs>(seconds) * kStampSplitNs + static_cast<TimeNs>(nanoseconds);
}

void PoseSpool::add(const StampedPose& pose) {
  const auto stamp = split_stamp(pose.time_ns);
  const Vec3& p = pose.T_world_body.translation;
  const Quat& q = pose.T_world_body.rotation;
  const SpooledPose values = {stamp[0], stamp[1], p.x(), p.y(), p.z(), q.w(), q.x(), q.y(), q.z()};
  spool_.write(count_++ * values.size(), values);
}

std::optional<Pose> PoseSpool::at(TimeNs time_ns) {
  if (count_ == 0) return std::nullopt;
  if (loaded_.empty() || (time_ns < loaded_.front().time_ns && loaded_from_ > 0) ||
      (time_ns > loaded_.back().time_ns && loaded_from_ + loaded_.size() < count_)) {
    load_around(time_ns);
  }
  const auto after = std::ranges::upper_bound(loaded_, time_ns, {}, &StampedPose::time_ns);
  const StampedPose& from = after == loaded_.begin() ? *after : after[-1];
  const StampedPose& to = after == loaded_.end() ? from : *after;
  const double span_s = to_seconds(to.time_ns - from.time_ns);
  if (span_s == 0 || span_s > kLongestPoseGapS) {
    for (const StampedPose* near : {&from, &to}) {
      if (std::abs(to_seconds(time_ns - near->time_ns)) <= kLongestPoseHoldS) return near->T_world_body;
    }
    return std::nullopt;
  }
  const double share = to_seconds(time_ns - from.time_ns) / span_s;
  return Pose{from.T_world_body.rotation.slerp(share, to.T_world_body.rotation),
              (1 - share) * from.T_world_body.translation + share * to.T_world_body.translation};
}

StampedPose PoseSpool::read(std::uint64_t index) {
  SpooledPose v{};
  spool_.read(index * v.size(), v);
  return {joined_stamp(v[0], v[1]), {Quat(v[5], v[6], v[7], v[8]), Vec3(v[2], v[3], v[4])}};
}

void PoseSpool::load_around(TimeNs time_ns) {
  std::uint64_t low = 0;
  for (std::uint64_t high = count_; high - low > 1;) {
    const std::uint64_t middle = (low + high) / 2;
    (read(middle).time_ns <= time_ns ? low : high) = middle;
  }
  loaded_from_ = low - std::min(low, kLoadedPoses / 2);
  loaded_.clear();
  for (std::uint64_t index = loaded_from_; index < std::min(count_, loaded_from_ + kLoadedPoses); ++index)
    loaded_.push_back(read(index));
}

}  // namespace reckon
