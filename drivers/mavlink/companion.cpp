#include "drivers/mavlink/companion.hpp"

namespace reckon::mavlink {
namespace {

/// Two heartbeats may be lost.
constexpr double kHeartbeatLimitS = 3.5;
/// Nothing wakes this thread for a letter, so this is the most that one waits.
constexpr TimeNs kOutboxPollNs = 5'000'000;
/// A stream is slow below this share of its rate.
constexpr double kLeastRateShare = 0.7;
constexpr int kSlowChecksToTell = 3;
constexpr int kSlowChecksBetweenRequests = 10;

}  // namespace

std::uint8_t system_id_of(const YamlValue& keys) {
  const auto value = keys.find("system_id");
  return static_cast<std::uint8_t>(value ? value->integer({1, 255}) : 1);
}

Companion::Companion(const DeviceSetup& setup, DeviceSink& sink)
    : system_(system_id_of(setup.keys)),
      framer_(system_, kOdometryComponent),
      sensors_(setup, sink),
      outbox_(setup.shared->get<Outbox>(setup.name())) {}

double Companion::silence_limit_s() const {
  return sensors_.empty() ? INFINITY : 2;
}

double Companion::start_limit_s() const {
  return sensors_.empty() ? INFINITY : 5;
}

void Companion::begin(TimeNs now_ns, LinkControl& /*link*/) {
  parser_.clear();
  sensors_.restart();
  each_second_.restart();
  begun_ns_ = now_ns;
  heartbeat_ns_ = kNever;
  hears_other_system_ = false;
}

void Companion::receive(Bytes bytes, TimeNs now_ns, LinkControl& link) {
  while (const auto packet = parser_.next(bytes)) {
    ++status_.good_frames;
    // When it began to come: on a serial line, it and what follows it here took their time.
    take(*packet, now_ns - wire_time_ns(packet->frame_bytes + bytes.size(), link.baud()), link);
  }
  status_.bad_frames = parser_.damaged();
}

void Companion::take(const Packet& packet, TimeNs now_ns, LinkControl& link) {
  const std::optional<Message> message = decode(packet.payload);
  // A router also passes on what cameras, pilots and other vehicles say.
  if (!message || packet.component != kAutopilotComponent) return;
  if (packet.system != system_) {
    hears_other_system_ = true;
  } else if (const auto* heartbeat = std::get_if<Heartbeat>(&*message)) {
    take_heartbeat(*heartbeat, now_ns, link);
  } else if (const auto* sync = std::get_if<Timesync>(&*message)) {
    take_timesync(*sync, packet, now_ns, link);
  } else if (std::holds_alternative<GpsGlobalOrigin>(*message)) {
    has_origin_ = true;
  } else if (sensors_.take(packet.payload.id, *message, now_ns, round_trips_.one_way_ns())) {
    status_.last_data_ns = now_ns;
  }
}

void Companion::take_heartbeat(const Heartbeat& heartbeat, TimeNs now_ns, LinkControl& link) {
  const bool is_new = !hears_autopilot(now_ns);
  heartbeat_ns_ = now_ns;
  if (sensors_.empty()) status_.last_data_ns = now_ns;
  if (!is_new) return;
  // It may have restarted, and forgotten all that it was told.
  status_.identity = heartbeat.autopilot == Heartbeat::px4         ? "PX4"
                     : heartbeat.autopilot != Heartbeat::ardupilot ? "a MAVLink autopilot"
                     : heartbeat.type == Heartbeat::submarine      ? "ArduSub"
                                                                   : "ArduPilot";
  has_origin_ = false;
  origin_pace_.restart();
  rates_checked_ns_ = now_ns;
  sensors_.learn_autopilot(heartbeat.autopilot);
  for (Stream& stream : sensors_.streams()) {
    stream.heard = 0;
    ask_for(stream, link);
  }
}

void Companion::take_timesync(const Timesync& sync, const Packet& packet, TimeNs now_ns, LinkControl& link) {
  if ((sync.target_system != 0 && sync.target_system != system_) ||
      (sync.target_component != 0 && sync.target_component != kOdometryComponent))
    return;
  if (sync.responder_ns == 0) {
    // The autopilot takes the answer's time for the middle of the round trip.
    const TimeNs answered_ns = now_ns + wire_time_ns(packet.frame_bytes, link.baud());
    link.send(framer_.frame(Timesync{answered_ns, sync.requester_ns, packet.system, packet.component}));
  } else if (sync.requester_ns == sync_asked_ns_) {
    round_trips_.add(now_ns - sync.requester_ns - sync_wire_ns_);
    sync_asked_ns_.reset();
  }
}

TimeNs Companion::tick(TimeNs now_ns, LinkControl& link) {
  if (each_second_.admits(now_ns)) {
    // First, or it would wait behind the others on a serial line.
    const Bytes request = framer_.frame(Timesync{0, now_ns, system_, kAutopilotComponent});
    link.send(request);
    sync_asked_ns_ = now_ns;
    sync_wire_ns_ = wire_time_ns(request.size(), link.baud());
    const bool navigates = to_seconds(now_ns - navigated_ns_) < 1;
    link.send(framer_.frame(Heartbeat{.state = navigates ? Heartbeat::active : Heartbeat::standby}));
  }
  if (hears_autopilot(now_ns)) {
    check_rates(now_ns, link);
    if (outbox_->origin && !has_origin_ && origin_pace_.admits(now_ns))
      link.send(framer_.frame(SetGpsGlobalOrigin{*outbox_->origin, system_}));
  }
  empty_outbox(now_ns, link);
  status_.problem = find_problem(now_ns);
  return outbox_->in_use ? now_ns + kOutboxPollNs : each_second_.due_ns();
}

void Companion::ask_for(const Stream& stream, LinkControl& link) {
  if (!stream.message) return;
  const auto interval_us = static_cast<float>(std::round(1e6 / stream.rate_hz));
  link.send(framer_.frame(CommandLong{{static_cast<float>(*stream.message), interval_us},
                                      CommandLong::kSetMessageInterval,
                                      system_,
                                      kAutopilotComponent}));
}

// What comes counts, and not what was acknowledged: a pilot's station sets rates of its own when it connects.
void Companion::check_rates(TimeNs now_ns, LinkControl& link) {
  const double span_s = to_seconds(now_ns - rates_checked_ns_);
  if (span_s < 1) return;
  rates_checked_ns_ = now_ns;
  for (Stream& stream : sensors_.streams()) {
    const bool is_slow =
        std::exchange(stream.heard, 0) < std::floor(kLeastRateShare * stream.rate_hz * span_s);
    stream.slow_checks = is_slow ? stream.slow_checks + 1 : 0;
    if (is_slow &&
        (stream.slow_checks < kSlowChecksToTell || stream.slow_checks % kSlowChecksBetweenRequests == 0))
      ask_for(stream, link);
  }
}

void Companion::empty_outbox(TimeNs now_ns, LinkControl& link) {
  for (; const Outbox::Letter* letter = outbox_->letters.front(); outbox_->letters.pop()) {
    if (now_ns > letter->expires_ns) continue;
    link.send(framer_.frame(letter->message));
    navigated_ns_ = now_ns;
  }
}

bool Companion::hears_autopilot(TimeNs now_ns) const {
  return to_seconds(now_ns - heartbeat_ns_) < kHeartbeatLimitS;
}

ShortText Companion::find_problem(TimeNs now_ns) {
  if (!hears_autopilot(now_ns) && to_seconds(now_ns - begun_ns_) > kHeartbeatLimitS) {
    return hears_other_system_ ? "the autopilot that is heard has another system id; set 'system_id'"
                               : "no heartbeat comes from the autopilot";
  }
  for (const Stream& stream : sensors_.streams()) {
    if (stream.slow_checks >= kSlowChecksToTell && stream.message) {
      return ShortText(name_of(*stream.message)) +=
             " comes slower than its sensor's rate_hz, or not at all; check that the autopilot has this "
             "sensor, "
             "and that the link has room";
    }
  }
  return sensors_.remark();
}

}  // namespace reckon::mavlink
