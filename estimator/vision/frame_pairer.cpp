#include "estimator/vision/frame_pairer.hpp"

namespace reckon {
namespace {

// As shares of the frame interval.
constexpr double kPartnerShare = 0.25;
constexpr double kPartnerWaitShare = 0.75;
/// Until the interval is known; and the longest that counts, or a slow camera would pair with anything.
constexpr double kLongestFrameIntervalS = 0.1;
constexpr double kLongestCameraLagS = 1;
constexpr int kSilentAfterFrames = 3;

}  // namespace

FramePairer::FramePairer(const Rig& rig)
    : first_id_(rig.find(SensorType::camera).value_or(0)), cadence_(rig.sensors.at(first_id_).rate_hz) {
  if (const auto second = rig.second_camera()) {
    is_stereo_ = true;
    stated_lag_s_ = rig.sensors[*second].latency_s - rig.sensors[first_id_].latency_s;
  }
  first_.waiting.reserve(kCapacity + 1);
  second_.waiting.reserve(kCapacity + 1);
}

void FramePairer::add(SensorId sensor, TimeNs time_ns, std::uint64_t ticket, TimeNs now_ns) {
  Camera& camera = sensor == first_id_ ? first_ : second_;
  camera.waiting.push_back({{time_ns, ticket}, now_ns});
  camera.delay_s = to_seconds(now_ns - time_ns);
  if (sensor == first_id_) {
    cadence_.note(time_ns);
  } else {
    unanswered_ = 0;
  }
}

std::optional<FramePairer::Pair> FramePairer::next(TimeNs now_ns) {
  // Partners are looked for first, so that one wrong stamp holds up no frame behind it.
  for (const Waiting& first : first_.waiting) {
    for (const Waiting& second : second_.waiting) {
      if (!are_partners(first, second)) continue;
      if (&first != first_.waiting.data()) return lone_first();
      if (&second != second_.waiting.data()) return lone_second();
      ++pairs_;
      return Pair{first_.take_oldest(), second_.take_oldest()};
    }
  }
  if (is_overdue(second_, now_ns)) return lone_second();
  if (first_.waiting.empty()) return std::nullopt;
  const bool is_passed_over =
      !second_.waiting.empty() && second_.waiting.back().time_ns > first_.waiting.front().time_ns;
  if (!is_stereo_ || unanswered_ >= kSilentAfterFrames || is_passed_over || is_overdue(first_, now_ns))
    return lone_first();
  return std::nullopt;
}

FramePairer::Entry FramePairer::Camera::take_oldest() {
  const Waiting oldest = waiting.front();
  waiting.erase(waiting.begin());
  return {oldest.time_ns, oldest.ticket};
}

double FramePairer::interval_s() const {
  return cadence_.known() ? std::min(cadence_.interval_s(), kLongestFrameIntervalS) : kLongestFrameIntervalS;
}

bool FramePairer::are_partners(const Entry& a, const Entry& b) const {
  return std::abs(to_seconds(a.time_ns - b.time_ns)) <= kPartnerShare * interval_s();
}

bool FramePairer::is_overdue(const Camera& camera, TimeNs now_ns) const {
  if (camera.waiting.empty()) return false;
  if (camera.waiting.size() > kCapacity || now_ns == kMaxTimeNs) return true;
  const double lag_s = first_.delay_s && second_.delay_s ? *second_.delay_s - *first_.delay_s : stated_lag_s_;
  const double partner_lag_s = std::clamp(&camera == &first_ ? lag_s : -lag_s, 0.0, kLongestCameraLagS);
  return to_seconds(now_ns - camera.waiting.front().since_ns) >
         partner_lag_s + kPartnerWaitShare * interval_s();
}

FramePairer::Pair FramePairer::lone_first() {
  unanswered_ = std::min(unanswered_ + 1, kSilentAfterFrames);
  return {first_.take_oldest(), std::nullopt};
}

FramePairer::Pair FramePairer::lone_second() {
  ++lone_seconds_;
  return {std::nullopt, second_.take_oldest()};
}

}  // namespace reckon
