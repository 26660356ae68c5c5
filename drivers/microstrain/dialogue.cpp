#include "drivers/microstrain/dialogue.hpp"

#include "common/number_text.hpp"

namespace reckon::microstrain {
namespace {

constexpr TimeNs kReplyLimitNs = 300'000'000;
/// At the other baud rates. It keeps a whole search near a second.
constexpr TimeNs kSearchLimitNs = 150'000'000;
constexpr int kMostTries = 3;

std::string_view meaning_of(Answer answer) {
  constexpr std::array<std::string_view, 6> kMeanings = {"",
                                                         "this model does not know the command",
                                                         "the command arrives damaged; check the cable",
                                                         "this model does not take the values given",
                                                         "the command failed in the device",
                                                         "the command timed out in the device"};
  const auto code = static_cast<std::size_t>(answer);
  return code < kMeanings.size() ? kMeanings[code] : "it gives an unknown error code";
}

}  // namespace

void Dialogue::begin(TimeNs now_ns, LinkControl& link) {
  step_ = Step::ping;
  stream_ = kImu;
  tries_ = 0;
  next_baud_ = 0;
  heard_packet_ = false;
  rates_hz_ = {};
  clocks_ = {Clock::week, Clock::week};
  send(now_ns, link);
}

void Dialogue::hear(const Packet& packet, TimeNs now_ns, LinkControl& link) {
  if (done() || status_.gave_up) return;
  heard_packet_ = true;
  const Bytes reply = packet.field(kAnswerField);
  if (reply.size() < 2 || command_of(packet.set(), reply[0]) != command()) return;
  const auto answer = static_cast<Answer>(reply[1]);
  if (answer != Answer::ok) return refuse(answer, now_ns, link);
  accept(packet, link);
  if (!status_.gave_up) advance(now_ns, link);
}

void Dialogue::time_out(TimeNs now_ns, LinkControl& link) {
  if (heard_packet_) {
    if (tries_ < kMostTries) return send(now_ns, link);
    if (step_ == Step::ping) return give_up("it sends MIP but does not answer; check the wire to its RX pin");
    return give_up(ShortText("no answer when asked to ") += purpose());
  }
  if (link.baud() == 0) return tries_ < kMostTries ? send(now_ns, link) : give_up("no answer to a ping");
  if (next_baud_ < kBauds.size() && kBauds[next_baud_] == settings_.baud) ++next_baud_;
  if (next_baud_ == kBauds.size()) return give_up("no answer to a ping at any baud rate");
  link.set_baud(kBauds[next_baud_++]);
  tries_ = 0;
  send(now_ns, link);
  deadline_ns_ = now_ns + kSearchLimitNs;
}

bool Dialogue::is_needed(const LinkControl& link) const {
  if (step_ == Step::baud) return link.baud() != 0 && link.baud() != settings_.baud;
  if (step_ == Step::auto_initialise) return is_wanted() && stream_ == kFilter;
  return is_wanted() || (step_ != Step::base_rate && step_ != Step::format);
}

Command Dialogue::command() const {
  const Stream& stream = kStreams[stream_];
  const std::array by_step = {Command::ping,
                              Command::idle,
                              Command::baud,
                              Command::identity,
                              stream.base_rate,
                              stream.format,
                              Command::auto_initialise,
                              Command::stream,
                              Command::resume};
  return by_step.at(static_cast<std::size_t>(step_));
}

std::string_view Dialogue::purpose() const {
  const bool imu = stream_ == kImu;
  const std::array by_step = {"answer a ping",
                              "stop streaming",
                              "change its baud rate",
                              "tell its model",
                              imu ? "tell its IMU's base rate" : "tell its attitude filter's base rate",
                              imu ? "send force and rate of turn" : "send roll, pitch and yaw",
                              "start its attitude filter",
                              imu ? "switch its IMU stream" : "switch its attitude stream",
                              "resume streaming"};
  return by_step.at(static_cast<std::size_t>(step_));
}

void Dialogue::add_format(PacketBuilder& packet) const {
  const Clock time = clocks_[stream_];
  const auto ask_for = [&](std::uint8_t field) { packet.byte(field).add(decimation_); };
  packet.byte(kApply).byte((stream_ == kImu ? 2 : 1) + (time == Clock::none ? 0 : 1));
  // In the order that ReadingJoiner counts on.
  if (time == Clock::since_start) ask_for(kStreams[stream_].time_field(time));
  if (stream_ == kImu) ask_for(kForceField);
  ask_for(stream_ == kImu ? kRateField : kAnglesField);
  if (time == Clock::week || time == Clock::tick) ask_for(kStreams[stream_].time_field(time));
}

void Dialogue::send(TimeNs now_ns, LinkControl& link) {
  const auto code = static_cast<std::uint16_t>(command());
  PacketBuilder packet(code >> 8);
  packet.field(code & 0xFF);
  if (step_ == Step::baud) packet.byte(kApply).add(static_cast<std::uint32_t>(settings_.baud));
  if (step_ == Step::format) add_format(packet);
  if (step_ == Step::auto_initialise) packet.byte(kApply).byte(1);
  if (step_ == Step::stream_switch) packet.byte(kApply).byte(kStreams[stream_].number).byte(is_wanted());
  link.send(packet.finish());
  ++tries_;
  deadline_ns_ = now_ns + kReplyLimitNs;
}

void Dialogue::advance(TimeNs now_ns, LinkControl& link) {
  do {
    const bool next_stream = step_ == Step::stream_switch && stream_ == kImu;
    if (next_stream) stream_ = kFilter;
    step_ = next_stream ? Step::base_rate : static_cast<Step>(static_cast<int>(step_) + 1);
  } while (!is_needed(link));
  tries_ = 0;
  if (!done()) send(now_ns, link);
}

void Dialogue::accept(const Packet& reply, LinkControl& link) {
  if (step_ == Step::baud) link.set_baud(settings_.baud);
  if (step_ == Step::identity) take_identity(reply.field(kIdentityField));
  if (step_ == Step::base_rate) take_base_rate(reply.field(kStreams[stream_].base_rate_field), link.baud());
}

void Dialogue::refuse(Answer answer, TimeNs now_ns, LinkControl& link) {
  const bool may_pass = answer == Answer::bad_checksum || answer == Answer::timed_out;
  if (may_pass && tries_ < kMostTries) return send(now_ns, link);
  // A model may lack the filter that is to be switched off, or have one that always starts by itself.
  if (step_ == Step::auto_initialise || (step_ == Step::stream_switch && !is_wanted()))
    return advance(now_ns, link);
  if (Clock& time = clocks_[stream_]; !may_pass && step_ == Step::format && time != Clock::none) {
    time = time == Clock::week ? Clock::since_start
                               : (time == Clock::since_start && stream_ == kImu ? Clock::tick : Clock::none);
    if (time == Clock::none) status_.problem = "it offers no time stamp, so samples are stamped on arrival";
    tries_ = 0;
    return send(now_ns, link);
  }
  give_up(((ShortText("it refuses to ") += purpose()) += ": ") += meaning_of(answer));
}

void Dialogue::take_identity(Bytes data) {
  if (data.size() < kIdentityBytes) return give_up("its reply does not tell its model");
  const auto text = [data](std::size_t index) {
    return trimmed(text_of(data.subspan(2 + index * kIdentityTextBytes, kIdentityTextBytes)));
  };
  status_.identity = text(0);
  (status_.identity += ", serial ") += text(2);
  (status_.identity += ", firmware ") += rounded(load_big<std::uint16_t>(data)).view();
  has_compass_ = std::ranges::any_of(std::array{"-25", "-35", "-45", "AHRS"}, [&](const char* mark) {
    return text(0).find(mark) != std::string_view::npos;
  });
}

void Dialogue::take_base_rate(Bytes data, int baud) {
  if (data.size() < 2) return give_up("its reply does not tell its base rate");
  const double base_hz = load_big<std::uint16_t>(data);
  const double wanted_hz = settings_.rates_hz[stream_];
  ShortText remark = stream_ == kImu ? "its IMU " : "its attitude filter ";
  // Rounded down, so that it is never slower than asked; but 333.4 Hz means a third of 1000.
  decimation_ = static_cast<std::uint16_t>(base_hz / wanted_hz + 0.01);
  if (decimation_ == 0)
    return give_up(((remark += "gives at most ") += rounded(base_hz).view()) += " Hz; lower 'rate_hz'");
  rates_hz_[stream_] = base_hz / decimation_;
  if (const ShortText cause = overload_of(rates_hz_, baud); baud != 0 && !cause.empty())
    return give_up(cause);
  if (rates_hz_[stream_] > 1.01 * wanted_hz) {
    ((remark += "runs at ") += rounded(rates_hz_[stream_]).view()) += " Hz, as 'rate_hz' does not divide ";
    status_.problem = remark += rounded(base_hz).view();
  }
}

void Dialogue::give_up(const ShortText& problem) {
  status_.problem = problem;
  status_.gave_up = true;
}

}  // namespace reckon::microstrain
