#include "drivers/v4l2/camera.hpp"

#include <utility>

#include "common/host_clock.hpp"
#include "drivers/link/back_off.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/v4l2/frame_reader.hpp"

namespace reckon::v4l2 {
namespace {

constexpr int kFrameWaitMs = 50;
/// The first frame may take this many silence limits: a camera settles its exposure first.
constexpr double kStartAllowance = 1.5;

ShortText buffer_failure() {
  return errno == ENODEV ? "it was unplugged" : system_problem("the stream broke");
}

}  // namespace

void Camera::run(const std::stop_token& stop, DeviceSink& sink) {
  const StoppableSleep sleep(stop);
  for (BackOff back_off; !stop.stop_requested(); sleep(back_off.next_s())) {
    ShortText problem;
    DeviceState state = DeviceState::connecting;
    if (const auto node = open_(problem)) {
      if (status_.state == DeviceState::connecting) status_.problem = {};
      status_.state = state = DeviceState::starting;
      problem = capture(*node, stop, sink);
    }
    if (stop.stop_requested()) return;
    if (std::exchange(status_.state, state) == DeviceState::streaming) {
      ++status_.interruptions;
      back_off.reset();
    }
    status_.problem = problem;
    sink.report(status_);
  }
}

ShortText Camera::capture(VideoNode& node, const std::stop_token& stop, DeviceSink& sink) {
  Stream stream;
  const ShortText refusal = start_stream(node, settings_, stream);
  status_.identity = stream.identity;
  if (!refusal.empty()) return refusal;

  FrameReader reader(settings_, stream, last_number_);
  TimeNs deadline_ns = host_now_ns() + to_ns(kStartAllowance * settings_.silence_limit_s);
  std::string_view fault;
  for (; !stop.stop_requested(); sink.report(status_)) {
    node.wait(kFrameWaitMs);
    v4l2_buffer buffer = capture_buffer();
    const bool filled = node.control(VIDIOC_DQBUF, &buffer);
    if (!filled && errno != EAGAIN) return buffer_failure();
    const TimeNs now_ns = host_now_ns();
    if (filled) {
      fault = reader.read(buffer, now_ns, sink);
      status_.bytes += buffer.bytesused;
      ++(fault.empty() ? status_.good_frames : status_.bad_frames);
      if (!node.control(VIDIOC_QBUF, &buffer)) return buffer_failure();
    }
    if (filled && fault.empty()) {
      deadline_ns = now_ns + to_ns(settings_.silence_limit_s);
      status_.state = DeviceState::streaming;
      status_.problem = stream.notice;
      if (reader.stamps_by_arrival()) {
        status_.problem += stream.notice.empty() ? "" : "; ";
        status_.problem += "its stamps are not on the monotonic clock, so frames are stamped on arrival";
      }
    } else if (now_ns > deadline_ns) {
      if (!fault.empty()) return fault;
      return status_.state == DeviceState::streaming ? "its frames have stopped"
                                                     : "it has started, but no frame comes";
    }
  }
  return {};
}

}  // namespace reckon::v4l2
