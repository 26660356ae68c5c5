#include "drivers/imagenex/profiler.hpp"

#include <numbers>
#include <utility>

namespace reckon::imagenex {
namespace {

/// Late replies follow each other within this. Asking sooner would leave two requests under way for good.
constexpr TimeNs kLateRepliesEndNs = 50'000'000;
/// A reversal toggles, so the head gets time to show the last one.
constexpr int kPingsBeforeReversal = 4;

}  // namespace

void Profiler::begin(TimeNs now_ns, LinkControl& /*link*/) {
  framer_.clear();
  next_request_ns_ = now_ns;
  requests_ = 0;
  pings_the_wrong_way_ = 0;
}

TimeNs Profiler::tick(TimeNs now_ns, LinkControl& link) {
  if (now_ns < next_request_ns_) return next_request_ns_;
  framer_.clear();
  if (requests_ > 0) sink_.lose(settings_.sensor);
  Command command = settings_.command;
  command.reverse = pings_the_wrong_way_ >= kPingsBeforeReversal;
  if (command.reverse) pings_the_wrong_way_ = 0;
  link.send(encode(command));
  ++requests_;
  asked_ns_ = now_ns;
  return next_request_ns_ = now_ns + settings_.reply_timeout_ns;
}

void Profiler::receive(Bytes bytes, TimeNs now_ns, LinkControl& /*link*/) {
  const std::uint64_t broken_before = framer_.broken();
  while (const auto reply = framer_.next(bytes)) take(*reply, now_ns);
  status_.bad_frames += framer_.broken() - broken_before;
}

void Profiler::take(const Reply& reply, TimeNs now_ns) {
  const bool time_is_known = std::exchange(requests_, 0) == 1;
  const std::string_view fault = fault_of(reply);
  next_request_ns_ = time_is_known && fault.empty() ? now_ns : now_ns + kLateRepliesEndNs;
  if (!fault.empty()) {
    ++status_.bad_frames;
    status_.problem = fault;
    sink_.lose(settings_.sensor);
    return;
  }
  ++status_.good_frames;
  if (!time_is_known) {
    status_.problem = "its replies come too late; check the network, or raise 'reply_timeout_s'";
    return;
  }
  status_.last_data_ns = now_ns;
  const bool wrong_way = settings_.sweep == (reply.clockwise ? Sweep::anticlockwise : Sweep::clockwise);
  pings_the_wrong_way_ = wrong_way ? pings_the_wrong_way_ + 1 : 0;

  const double range_m = range_of(reply);
  const double angle_rad =
      settings_.zero_angle_rad + (reply.position - kCentrePosition) * settings_.position_step_rad;
  // When the sound met the wall.
  const TimeNs flight_ns = std::isnan(range_m) ? 0 : to_ns(range_m / kAssumedSoundSpeedMS);
  sink_.push(
      {std::min(asked_ns_ + flight_ns, now_ns) - settings_.delay_ns, settings_.sensor,
       ProfilerSample{std::remainder(angle_rad, 2 * std::numbers::pi), range_m * settings_.range_scale}});
  describe(reply);
}

std::string_view Profiler::fault_of(const Reply& reply) const {
  if (settings_.status_bits != StatusBits::ignored) {
    const std::uint8_t status = settings_.reordered(reply.status);
    if ((status & kRangeError) != 0) return "the head refuses the range; check 'range_m' and 'status_bits'";
    if ((status & kFrequencyError) != 0) return "the head refuses the frequency; check 'frequency_khz'";
    if ((status & kAccepted) == 0) return "the head does not accept the command; check 'status_bits'";
  }
  if (reply.range_code != settings_.command.range_code) return "the head answers for another range";
  if (reply.echo.empty() != settings_.command.profile_only) return "the head sends the wrong kind of reply";
  if (reply.position > kPositionsPerTurn) return "the head reports a position beyond its circle";
  return {};
}

double Profiler::range_of(const Reply& reply) {
  const double full_scale_m = settings_.full_scale_m;
  if (settings_.command.profile_only) {
    const double range_m = profile_range_m(reply.profile_range, settings_.profile_unit, full_scale_m);
    const double farthest_m = full_scale_m + profile_offset_m(settings_.profile_unit, full_scale_m);
    return reply.profile_range > 0 && range_m <= farthest_m ? range_m : NAN;
  }
  const auto picked_m = pick_range_m(reply.echo, full_scale_m, settings_.picker);
  if (picked_m && reply.profile_range > 0) comparison_.add(reply.profile_range, *picked_m, full_scale_m);
  return picked_m.value_or(NAN);
}

void Profiler::describe(const Reply& reply) {
  using Verdict = ProfileComparison::Verdict;
  const Verdict verdict = comparison_.verdict();
  status_.identity = reply.head == 1 ? "Imagenex 831L, fixed head" : "Imagenex 831L, scanning head";
  if (verdict == Verdict::half_mm) status_.identity += "; its own ranges agree with profile_unit: half_mm";
  if (verdict == Verdict::cm) status_.identity += "; its own ranges agree with profile_unit: cm";

  status_.problem = {};
  if (settings_.status_bits != StatusBits::ignored &&
      (settings_.reordered(reply.status) & kSensorError) != 0) {
    status_.problem = "the head reports a fault of an internal sensor";
  } else if (verdict == Verdict::neither) {
    status_.problem =
        "the head's own ranges disagree with those from its echoes, in either unit; check 'gain_db', "
        "'threshold' and 'min_range_m'";
  }
}

}  // namespace reckon::imagenex
