#include "drivers/link/stream_device.hpp"

#include <poll.h>

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"

namespace reckon {
namespace {

constexpr TimeNs kLongestTickNs = 50'000'000;
/// Two damaged frames within this time are worth telling the user.
constexpr double kDamageMemoryS = 2;

class TracedLink : public LinkControl {
 public:
  TracedLink(ByteStream& stream, DeviceSink& sink) : stream_(stream), sink_(sink) {}

  void send(Bytes bytes) override {
    sink_.trace(Direction::to_device, host_now_ns(), bytes);
    if (!stream_.write(bytes)) failed_ = true;
  }
  [[nodiscard]] int baud() const override { return stream_.baud(); }
  // A rate that the adapter lacks only gets no answer, like any other wrong rate.
  void set_baud(int baud) override { stream_.set_baud(baud); }
  void set_break(bool on) override { stream_.set_break(on); }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  ByteStream& stream_;
  DeviceSink& sink_;
  bool failed_ = false;
};

}  // namespace

void StreamDevice::run(const std::stop_token& stop, DeviceSink& sink) {
  const StoppableSleep sleep(stop);
  BackOff back_off;
  while (!stop.stop_requested()) {
    ShortText problem;
    if (const auto stream = open_stream(address_, baud_, problem)) {
      if (status_.state == DeviceState::connecting) status_.problem = {};
      status_.state = DeviceState::starting;
      problem = converse(*stream, stop, sink);
      if (stop.stop_requested()) return;
      if (status_.state == DeviceState::streaming) {
        ++status_.interruptions;
        back_off.reset();
      }
      status_.state = DeviceState::starting;
    } else {
      status_.state = DeviceState::connecting;
    }
    status_.problem = problem;
    sink.report(status_);
    sleep(back_off.next_s());
  }
}

ShortText StreamDevice::converse(ByteStream& stream, const std::stop_token& stop, DeviceSink& sink) {
  TracedLink link(stream, sink);
  const ProtocolStatus& heard = protocol_->status();
  const TimeNs begun_ns = host_now_ns();
  TimeNs last_byte_ns = kNever;
  std::array<TimeNs, 2> damaged_ns{kNever, kNever};
  std::array<std::uint8_t, 4096> buffer{};
  protocol_->restart(begun_ns, link);

  for (TimeNs now_ns = begun_ns; !stop.stop_requested();) {
    const TimeNs due_ns = protocol_->tick(now_ns, link);
    const bool streaming = heard.last_data_ns != kNever;
    if (streaming) status_.state = DeviceState::streaming;
    if (streaming || !heard.problem.empty()) status_.problem = heard.problem;
    if (streaming && heard.bad_frames > status_.bad_frames) damaged_ns = {damaged_ns[1], now_ns};
    if (streaming && heard.problem.empty() && to_seconds(now_ns - damaged_ns[0]) < kDamageMemoryS) {
      status_.problem = "its frames come damaged; check the cable and its shield";
    }
    status_.good_frames = heard.good_frames;
    status_.bad_frames = heard.bad_frames;
    status_.identity = heard.identity;
    sink.report(status_);

    if (link.failed()) return "cannot write to the link";
    if (heard.gave_up) return heard.problem;
    const double limit_s = streaming ? protocol_->silence_limit_s() : protocol_->start_limit_s();
    if (to_seconds(now_ns - std::max(heard.last_data_ns, begun_ns)) > limit_s) {
      if (!streaming && !heard.problem.empty()) return heard.problem;
      if (to_seconds(now_ns - last_byte_ns) < limit_s / 2)
        return "bytes come, but no data that this driver understands";
      return streaming ? "it has fallen silent" : "the link is open, but nothing comes";
    }

    pollfd watched{stream.descriptor(), POLLIN, 0};
    const timespec wait{0, static_cast<long>(std::clamp<TimeNs>(due_ns - host_now_ns(), 0, kLongestTickNs))};
    const bool ready = ::ppoll(&watched, 1, &wait, nullptr) > 0;
    const auto count = ready ? stream.read(buffer) : 0;
    now_ns = host_now_ns();
    if (!count || (*count == 0 && (watched.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0)) {
      return "the link was closed or unplugged";
    }
    if (*count == 0) continue;
    const Bytes bytes = std::span(buffer).first(*count);
    status_.bytes += bytes.size();
    last_byte_ns = now_ns;
    protocol_->receive(bytes, now_ns, link);
    sink.trace(Direction::from_device, now_ns, bytes);
  }
  return {};
}

}  // namespace reckon
