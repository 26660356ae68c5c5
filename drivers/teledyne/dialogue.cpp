#include "drivers/teledyne/dialogue.hpp"

#include "common/number_text.hpp"

namespace reckon::teledyne {
namespace {

constexpr std::string_view kSoftBreak = "===\r+++\r";
constexpr double kBreakS = 0.3;
constexpr double kPollS = 0.1;
/// Binary data holds a line end and a '>' now and then, but does not stop there.
constexpr double kPromptQuietS = 0.02;
/// 300 baud is too slow to be worth a search.
constexpr std::size_t kSearchedRates = 8;

bool ends_in_prompt(std::string_view text) {
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text.ends_with("\n>") || text.ends_with("\r>") || text == ">";
}

/// The first line that holds `word`; empty if there is none.
std::string_view line_with(std::string_view text, std::string_view word) {
  const std::size_t place = text.find(word);
  if (place == std::string_view::npos) return {};
  const std::size_t first = text.find_last_of("\r\n", place) + 1;
  return trimmed(text.substr(first, text.find_first_of("\r\n", place) - first));
}

ShortText identity_in(std::string_view banner) {
  ShortText identity;
  for (const std::string_view word : {"Pathfinder", "Explorer", "WorkHorse", "Workhorse", "Firmware"}) {
    const std::string_view line = line_with(banner, word);
    if (!line.empty() && !identity.empty()) identity += ", ";
    identity += line;
  }
  return identity;
}

}  // namespace

Dialogue::Dialogue(const Settings& settings, ProtocolStatus& status)
    : script_(start_script(settings)),
      status_(status),
      wanted_baud_(settings.baud),
      reply_s_(settings.reply_s),
      silence_s_(settings.silence_s) {
  prefer_rate(wanted_baud_);
}

void Dialogue::begin(TimeNs now_ns, LinkControl& link) {
  stop_attempts_ = 0;
  was_ignored_ = false;
  ask(0, now_ns, link);
}

void Dialogue::receive(Bytes bytes, TimeNs now_ns, LinkControl& link) {
  if (phase_ == Phase::over) return;
  last_byte_ns_ = now_ns;
  for (const char c : text_of(bytes)) {
    if (heard_size_ == heard_.size()) {
      heard_size_ /= 2;
      std::shift_left(heard_.begin(), heard_.end(), static_cast<std::ptrdiff_t>(heard_size_));
    }
    heard_[heard_size_++] = c;
  }
  if (phase_ == Phase::awaiting || phase_ == Phase::starting) read_reply(now_ns, link);
}

void Dialogue::hear_ensemble(TimeNs now_ns, LinkControl& link) {
  if (phase_ == Phase::starting) phase_ = Phase::over;
  if (phase_ > Phase::leaving || phase_ == Phase::breaking) return;
  pings_on_ = true;
  if (stop_attempts_ > 0 && phase_ == Phase::waking) return;  // It may have been under way already.
  if (stop_attempts_ == 2) {
    prefer_rate(link.baud());
    was_ignored_ = true;
    phase_ = Phase::over;
    return;
  }
  ++stop_attempts_;
  start_break(now_ns, link);
}

TimeNs Dialogue::tick(TimeNs now_ns, LinkControl& link) {
  if (phase_ == Phase::failed) return kMaxTimeNs;
  const bool has_prompt = phase_ <= Phase::leaving && phase_ != Phase::breaking && ends_in_prompt(heard());
  const TimeNs quiet_ns = last_byte_ns_ + to_ns(kPromptQuietS);
  if (has_prompt) {
    if (now_ns < quiet_ns) return quiet_ns;
    start_script_here(now_ns, link);
  } else if (phase_ != Phase::over && now_ns >= due_ns_) {
    time_out(now_ns, link);
  } else if (phase_ == Phase::waking && now_ns >= next_poll_ns_) {
    link.send(bytes_of("\r"));
    next_poll_ns_ = now_ns + to_ns(2 * kPollS);
  }
  return phase_ == Phase::over ? kMaxTimeNs : due_ns_;
}

void Dialogue::enter(Phase phase, TimeNs now_ns, double duration_s) {
  phase_ = phase;
  due_ns_ = now_ns + to_ns(duration_s);
}

void Dialogue::ask(std::size_t rate_index, TimeNs now_ns, LinkControl& link) {
  rate_index_ = rate_index;
  if (link.baud() > 0 && link.baud() != rates_[rate_index]) link.set_baud(rates_[rate_index]);
  heard_size_ = 0;
  link.send(bytes_of("\r"));
  enter(Phase::asking, now_ns, kPollS);
}

void Dialogue::start_break(TimeNs now_ns, LinkControl& link) {
  link.set_break(true);
  heard_size_ = 0;
  enter(Phase::breaking, now_ns, link.baud() > 0 ? kBreakS : 0);
}

void Dialogue::time_out(TimeNs now_ns, LinkControl& link) {
  if (phase_ == Phase::pausing) {
    send_command(now_ns, link);
  } else if (phase_ == Phase::awaiting) {
    give_up("no reply to the command ", command());
  } else if (phase_ == Phase::starting) {
    give_up("the unit has taken its commands, but sends no data");
  } else if (phase_ == Phase::breaking) {
    link.set_break(false);
    link.send(bytes_of(kSoftBreak));
    pings_on_ = false;
    next_poll_ns_ = now_ns + to_ns(2 * kPollS);
    enter(Phase::waking, now_ns, reply_s_);
  } else if (phase_ == Phase::asking && rate_index_ == 0 && stop_attempts_ == 0) {
    start_break(now_ns, link);
  } else if (phase_ == Phase::waking && pings_on_) {
    enter(Phase::asking, now_ns,
          silence_s_);  // Its next ensemble brings another break, or ends the attempts.
  } else if (phase_ == Phase::asking && link.baud() > 0) {
    link.send(bytes_of(kSoftBreak));
    enter(Phase::leaving, now_ns, 0.02 + to_seconds(wire_time_ns(kSoftBreak.size(), link.baud())));
  } else if (link.baud() > 0 && rate_index_ + 1 < kSearchedRates) {
    ask(rate_index_ + 1, now_ns, link);
  } else {
    give_up(link.baud() > 0 ? "no prompt after a break, at any baud rate" : "no prompt after a soft break");
  }
}

void Dialogue::start_script_here(TimeNs now_ns, LinkControl& link) {
  if (const ShortText identity = identity_in(heard()); !identity.empty()) status_.identity = identity;
  prefer_rate(link.baud());
  step_ = spelling_ = 0;
  send_command(now_ns, link);
}

void Dialogue::send_command(TimeNs now_ns, LinkControl& link) {
  const bool has_rate = link.baud() == 0 || link.baud() == wanted_baud_;
  if (script_[step_].role == Command::Role::baud && has_rate) ++step_;
  if (script_[step_].role == Command::Role::store && has_stored_) ++step_;
  heard_size_ = 0;
  link.send(bytes_of(command()));
  link.send(bytes_of("\r"));
  enter(Phase::awaiting, now_ns, reply_s_ + to_seconds(wire_time_ns(2 * kMaxCommandBytes, link.baud())));
}

void Dialogue::read_reply(TimeNs now_ns, LinkControl& link) {
  // Only what follows the echo counts: a prompt before it answers an earlier line end.
  const std::size_t echo = heard().find(command());
  if (echo == std::string_view::npos) return;
  const std::string_view reply = heard().substr(echo + command().size());
  const auto& [role, spellings] = script_[step_];
  const std::string_view error = line_with(reply, "ERR");
  if (role == Command::Role::start && error.empty()) {
    if (phase_ == Phase::awaiting) enter(Phase::starting, now_ns, silence_s_);
    return;
  }
  if (!ends_in_prompt(reply)) return;

  if (!error.empty() && spelling_ + 1 < spellings.size()) {
    ++spelling_;
  } else if (!error.empty() && role != Command::Role::optional && role != Command::Role::baud) {
    give_up("the unit refuses ", spellings.front());
    (status_.problem += ": ") += error;
    return;
  } else {
    ++step_;
    spelling_ = 0;
  }
  has_stored_ = has_stored_ || (role == Command::Role::store && error.empty());
  if (role == Command::Role::baud && error.empty()) {
    link.set_baud(wanted_baud_);
    prefer_rate(wanted_baud_);
    enter(Phase::pausing, now_ns, kPollS);
    return;
  }
  send_command(now_ns, link);
}

void Dialogue::prefer_rate(int baud) {
  auto* const rate = std::ranges::find(rates_, baud);
  if (rate != rates_.end()) std::rotate(rates_.begin(), rate, rate + 1);
}

void Dialogue::give_up(std::string_view what, std::string_view detail) {
  status_.gave_up = true;
  (status_.problem = what) += detail;
  phase_ = Phase::failed;
}

}  // namespace reckon::teledyne
