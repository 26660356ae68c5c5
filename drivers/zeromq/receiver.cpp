#include "drivers/zeromq/receiver.hpp"

#include "common/sample_table.hpp"

namespace reckon::zeromq {
namespace {

/// Room for a sender that rounds its stamps.
constexpr TimeNs kMostAheadNs = 10'000'000;
/// How long a refusal stays in the status, so that it can be read among good messages.
constexpr TimeNs kRefusalShownNs = 5'000'000'000;

ShortText about(std::string_view before, std::string_view name, std::string_view after = {}) {
  ShortText text(before);
  for (const std::string_view part :
       {std::string_view(" '"), name.substr(0, 60), std::string_view("'"), after})
    text += part;
  return text;
}

}  // namespace

Receiver::Receiver(const DeviceSetup& setup)
    : max_age_ns_(to_ns(setup.keys.number_or("max_age_s", 5, {0.01, 60}))), delay_ns_(setup.delay_ns()) {
  const double silence_s = setup.keys.number_or("silence_s", 2, {0.05, 3600});
  for (const AttachedSensor& sensor : setup.sensors) {
    const double periods_s = sensor.rate_hz > 0 ? std::min(3 / sensor.rate_hz, 3600.0) : 0;
    feeds_.push_back({sensor, to_ns(std::max(silence_s, periods_s)), kNever, ClockMap()});
  }
  const bool takes_pings = std::ranges::count(setup.sensors, SensorType::sidescan, &AttachedSensor::type) > 0;
  aligned_.resize(takes_pings ? kMaxPingInputBytes : kMaxInputBytes);
  too_long_ = ShortText("a message is longer than " + std::to_string(aligned_.size()) + " bytes");
  for (EchoLine* side : {&ping_.port, &ping_.starboard})
    side->samples.reserve(takes_pings ? kMaxEchoSamples : 0);
}

void Receiver::begin(TimeNs now_ns) {
  begun_ns_ = now_ns;
  status_.state = DeviceState::starting;
}

void Receiver::receive(Bytes message, TimeNs now_ns, DeviceSink& sink) {
  status_.bytes += message.size();
  const ShortText refusal = take(message, now_ns, sink);
  if (refusal.empty()) {
    ++status_.good_frames;
    return;
  }
  ++status_.bad_frames;
  refusal_ = refusal;
  refused_ns_ = now_ns;
}

ShortText Receiver::take(Bytes message, TimeNs now_ns, DeviceSink& sink) {
  if (message.size() > aligned_.size()) return too_long_;
  std::ranges::copy(message, aligned_.begin());
  flatbuffers::Verifier verifier(aligned_.data(), message.size());
  if (message.size() < 12 || !msg::VerifyInputBuffer(verifier))
    return "a message is no whole FlatBuffer of input.fbs, with the identifier RKIN";
  const msg::Input& input = *msg::GetInput(aligned_.data());
  if (input.schema_version() != kInputVersion) return "a message's schema_version is not 1";

  const std::string_view name(input.sensor()->c_str(), input.sensor()->size());
  const auto feed =
      std::ranges::find_if(feeds_, [name](const Feed& each) { return each.sensor.name == name; });
  if (feed == feeds_.end()) return about("this device feeds no sensor named", name);
  const ShortText refusal = deliver(input, *feed, now_ns, sink);
  if (!refusal.empty()) sink.lose(feed->sensor.id);
  return refusal;
}

ShortText Receiver::deliver(const msg::Input& input, Feed& feed, TimeNs now_ns, DeviceSink& sink) {
  const std::string& name = feed.sensor.name;
  const auto type = type_of(input);
  if (type != feed.sensor.type) {
    ShortText text = about("a sample for", name, " is of type ");
    return ((text += type ? name_of(*type) : "unknown") += ", not ") += name_of(feed.sensor.type);
  }
  for (std::size_t k = 0; k < sample_count(input); ++k) {
    if (std::ranges::any_of(to_row(sample_at(input, k)), [](double value) { return std::isinf(value); }))
      return about("a sample for", name, " has an infinite value");
  }
  const bool is_ping = type == SensorType::sidescan;
  if (is_ping && !read_ping(input, ping_))
    return about("a ping for", name, " has no samples, over 32768 a side, or a bad range or scale");
  if (input.clock() > msg::InputClock::MAX) return about("a stamp for", name, " is on an unknown clock");
  const auto time_ns = time_of(input, feed, now_ns);
  if (time_ns && *time_ns > now_ns + kMostAheadNs)
    return about("a stamp for", name,
                 " lies in the future; the clock 'host' is CLOCK_MONOTONIC, not the date");
  if (!time_ns || *time_ns < now_ns - max_age_ns_ - delay_ns_)
    return about("a stamp for", name, " is older than 'max_age_s', or out of range");

  feed.heard_ns = now_ns;
  if (is_ping) {
    sink.push_ping({*time_ns, feed.sensor.id, SidescanSample{}}, ping_);
    return {};
  }
  for (std::size_t k = 0; k < sample_count(input); ++k)
    sink.push({*time_ns, feed.sensor.id, sample_at(input, k)});
  return {};
}

std::optional<TimeNs> Receiver::time_of(const msg::Input& input, Feed& feed, TimeNs now_ns) const {
  if (input.clock() == msg::InputClock::host) return input.time_ns();
  if (input.age_ns() < 0 || input.age_ns() > max_age_ns_) return std::nullopt;
  const TimeNs latest_ns = now_ns - input.age_ns();
  if (input.clock() == msg::InputClock::age) return latest_ns - delay_ns_;

  if (input.time_ns() < -kMaxTimeNs || input.time_ns() > kMaxTimeNs) return std::nullopt;
  // The map would part the messages of one scan by a nanosecond each.
  if (input.time_ns() != feed.sender_ns) feed.mapped_ns = feed.clock.map(input.time_ns(), latest_ns);
  feed.sender_ns = input.time_ns();
  return feed.mapped_ns - delay_ns_;
}

const DeviceStatus& Receiver::status(TimeNs now_ns) {
  bool any_heard = false;
  ShortText silent;
  for (const Feed& feed : feeds_) {
    any_heard = any_heard || now_ns - feed.heard_ns <= feed.silence_limit_ns;
    if (now_ns - std::max(feed.heard_ns, begun_ns_) > feed.silence_limit_ns)
      silent += about(silent.empty() ? "nothing comes for" : ",", feed.sensor.name).view();
  }
  if (status_.state == DeviceState::streaming && !any_heard) ++status_.interruptions;
  status_.state = any_heard ? DeviceState::streaming : DeviceState::starting;
  status_.problem = now_ns - refused_ns_ < kRefusalShownNs ? refusal_ : ShortText();
  if (!status_.problem.empty() && !silent.empty()) status_.problem += "; ";
  status_.problem += silent.view();
  return status_;
}

}  // namespace reckon::zeromq
