#include "drivers/teledyne/protocol.hpp"

#include <utility>

#include "drivers/teledyne/binary_formats.hpp"

namespace reckon::teledyne {

DvlProtocol::DvlProtocol(Settings settings, DeviceSink& sink)
    : settings_(std::move(settings)), sink_(sink), dialogue_(settings_, status_), pd6_(settings_.head) {}

void DvlProtocol::begin(TimeNs now_ns, LinkControl& link) {
  framer_.clear();
  pd6_.clear();
  clock_.forget();
  if (!settings_.listen_only) dialogue_.begin(now_ns, link);
}

double DvlProtocol::start_limit_s() const {
  // The dialogue gives up by itself long before.
  return settings_.listen_only ? settings_.silence_s : 30 * settings_.reply_s + 3 * settings_.silence_s;
}

TimeNs DvlProtocol::tick(TimeNs now_ns, LinkControl& link) {
  return dialogue_.tick(now_ns, link);
}

void DvlProtocol::receive(Bytes bytes, TimeNs now_ns, LinkControl& link) {
  dialogue_.receive(bytes, now_ns, link);
  const auto on_frame = [&](Scan::Kind kind, Bytes frame, TimeNs first_byte_ns) {
    if (kind == Scan::Kind::pd6_line) {
      const Pd6Reader::Outcome outcome = pd6_.read(text_of(frame), first_byte_ns, link.baud());
      if (outcome == Pd6Reader::Outcome::complete) take(pd6_.ensemble(), pd6_.first_byte_ns(), now_ns, link);
      if (outcome == Pd6Reader::Outcome::bad) ++status_.bad_frames;
    } else if (kind == Scan::Kind::pd4_or_pd5) {
      take(decode_pd4_or_pd5(frame, settings_.head), first_byte_ns, now_ns, link);
    } else if (const auto ensemble = decode_pd0(frame, settings_.head)) {
      take(*ensemble, first_byte_ns, now_ns, link);
    } else {
      ++status_.bad_frames;
    }
  };
  const std::size_t lost = framer_.feed(bytes, now_ns, link.baud(), on_frame);
  if (dialogue_.is_over()) status_.bad_frames += lost;
}

void DvlProtocol::take(Ensemble ensemble, TimeNs first_byte_ns, TimeNs now_ns, LinkControl& link) {
  dialogue_.hear_ensemble(now_ns, link);
  if (!dialogue_.is_over()) return;
  ++status_.good_frames;
  status_.last_data_ns = now_ns;
  status_.problem = warning_for(ensemble);
  if (!settle_looking(ensemble)) return;

  const DvlSample velocity = solve_velocity(ensemble, settings_.solution);
  const TimeNs time_ns = time_of(ensemble, velocity.altitude_m, first_byte_ns);
  const auto give = [&](std::optional<SensorId> sensor, const auto& sample) {
    if (sensor && sample) sink_.push({time_ns, *sensor, *sample});
    if (sensor && !sample) sink_.lose(*sensor);
  };
  give(settings_.ahrs, solve_attitude(ensemble, settings_.solution));
  give(settings_.dvl, std::optional(velocity));
  give(settings_.depth, solve_depth(ensemble, settings_.solution));
}

bool DvlProtocol::settle_looking(Ensemble& ensemble) {
  bool& looks_up = ensemble.head.looks_up;
  if (settings_.looking_is_given) {
    looks_up = settings_.head.looks_up;
    return true;
  }
  // A unit with two heads says up in every other ensemble, while it tracks the bottom below.
  const std::optional<bool> said_up = std::exchange(last_said_up_, looks_up);
  if (looks_up && !said_up) return false;
  looks_up = looks_up && said_up.value_or(false);
  return true;
}

TimeNs DvlProtocol::time_of(const Ensemble& ensemble, double altitude_m, TimeNs first_byte_ns) {
  if (ensemble.age_ns) {
    if (!age_ns_) clock_.forget();
    age_ns_ = ensemble.age_ns;
  }
  TimeNs time_ns = first_byte_ns - age_ns_.value_or(settings_.delay_ns);
  if (ensemble.clock_ns) {
    // The clock counts only hundredths, so it serves as a bound on an arrival that was held up. It marks
    // the ping's start, which an echo follows by up to its way there and back.
    const double echo_s = age_ns_ && altitude_m > 0 ? std::min(altitude_m / 600, 1.0) : 0;
    const TimeNs start_ns = clock_.map(*ensemble.clock_ns % kDayNs, time_ns);
    time_ns = std::min(time_ns, start_ns + kClockTickNs + to_ns(echo_s));
  }
  return last_time_ns_ = std::max(time_ns, last_time_ns_ + 1);
}

std::string_view DvlProtocol::warning_for(const Ensemble& ensemble) const {
  if (ensemble.leaks) return "the unit reports a leak";
  if (!coordinates_from_sensor(ensemble, settings_.solution))
    return "PD4 lacks the attitude to undo earth coordinates or tilts; set the unit to EX01010";
  if (!sound_scale(ensemble, settings_.solution)) return "the unit gives no speed of sound to correct";
  if (ensemble.failed_self_test) return "the unit flags a failed self-test or a leak sensor";
  if (dialogue_.was_ignored()) return "it ignores breaks, so it runs with its own settings; is its RX wired?";
  if (settings_.ahrs && !solve_attitude(ensemble, settings_.solution))
    return "the unit gives no attitude; see the key sensor_sources";
  return {};
}

}  // namespace reckon::teledyne
