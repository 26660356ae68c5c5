#include "drivers/v4l2/start_up.hpp"

#include <fmt/format.h>

#include "drivers/link/byte_stream.hpp"

namespace reckon::v4l2 {
namespace {

constexpr std::uint32_t kBufferCount = 4;
/// So that 29.97 passes for 30.
constexpr double kRateTolerance = 0.02;

void add_notice(Stream& stream, std::string_view text) {
  if (!stream.notice.empty()) stream.notice += "; ";
  stream.notice += text;
}

ShortText check_capabilities(VideoNode& node, Stream& stream) {
  v4l2_capability found{};
  if (!node.control(VIDIOC_QUERYCAP, &found)) return system_problem("this is no V4L2 device");
  const std::string_view card = text_of(found.card);
  stream.identity = card.substr(0, card.find('\0'));
  const bool of_this_node = (found.capabilities & V4L2_CAP_DEVICE_CAPS) != 0;
  const std::uint32_t can = of_this_node ? found.device_caps : found.capabilities;
  if ((can & V4L2_CAP_VIDEO_CAPTURE) == 0) {
    if ((can & V4L2_CAP_VIDEO_CAPTURE_MPLANE) != 0)
      return "it captures only by the multi-planar API, which this driver lacks";
    return "this node captures no video; a camera has several, so try its others";
  }
  return (can & V4L2_CAP_STREAMING) != 0 ? "" : "it cannot stream into mapped buffers";
}

/// Returns the rate that it then has; 0 if it does not tell.
double set_rate_hz(VideoNode& node, double rate_hz) {
  v4l2_streamparm parameters{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
  if (!node.control(VIDIOC_G_PARM, &parameters)) return 0;
  v4l2_fract& period = parameters.parm.capture.timeperframe;
  if (rate_hz > 0 && (parameters.parm.capture.capability & V4L2_CAP_TIMEPERFRAME) != 0) {
    period = {1000, static_cast<std::uint32_t>(std::lround(1000 * rate_hz))};
    if (!node.control(VIDIOC_S_PARM, &parameters)) return 0;
  }
  return period.numerator > 0 ? static_cast<double>(period.denominator) / period.numerator : 0;
}

/// A camera refuses no mode: it takes the nearest that it has, which is left in `stream`.
bool set_mode(VideoNode& node, const Mode& wanted, Stream& stream) {
  v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
  v4l2_pix_format& image = format.fmt.pix;
  image = {
      .width = wanted.width, .height = wanted.height, .pixelformat = wanted.fourcc, .field = V4L2_FIELD_NONE};
  if (!node.control(VIDIOC_S_FMT, &format)) return false;
  stream.mode = {image.pixelformat, image.width, image.height, set_rate_hz(node, wanted.rate_hz)};
  stream.stride = image.bytesperline;
  return true;
}

ShortText format_failure() {
  return errno == EBUSY ? "another program is using the camera" : system_problem("cannot set the format");
}

/// Takes the first format that has the resolution and the rate, or else the one nearest to the rate.
ShortText choose_mode(VideoNode& node, const Mode& wanted, Stream& stream) {
  std::optional<Mode> best;
  std::string others;
  const auto miss = [&](const Mode& mode) {
    return wanted.rate_hz > 0 ? std::max(std::abs(mode.rate_hz / wanted.rate_hz - 1), kRateTolerance) : 0;
  };
  for (const Format& format : kFormats) {
    if (wanted.fourcc != 0 && wanted.fourcc != format.fourcc) continue;
    if (!set_mode(node, {format.fourcc, wanted.width, wanted.height, wanted.rate_hz}, stream)) {
      if (errno == EINVAL) continue;  // Against the rules, some do refuse.
      return format_failure();
    }
    const Mode& got = stream.mode;
    if (got.fourcc != format.fourcc) continue;
    if (got.width != wanted.width || got.height != wanted.height) {
      others += fmt::format("{}{}x{} as {}", others.empty() ? "" : ", ", got.width, got.height, format.name);
    } else if (!best || miss(got) < miss(*best)) {
      best = got;
    }
  }
  if (!best && others.empty())
    return wanted.fourcc != 0 ? "it lacks this 'format'; try auto"
                              : "it has none of the formats grey, yuyv, bgr and mjpeg";
  if (!best)
    return {fmt::format("it lacks the sensor's resolution of {}x{}; its nearest is {}", wanted.width,
                        wanted.height, others)};

  if (!set_mode(node, {best->fourcc, wanted.width, wanted.height, wanted.rate_hz}, stream))
    return format_failure();
  if (stream.mode != *best) return "it does not keep to the format that it offered";
  if (miss(*best) > kRateTolerance) {
    add_notice(stream, best->rate_hz > 0
                           ? fmt::format("it runs at {:g} Hz, not {:g}", best->rate_hz, wanted.rate_hz)
                           : "its frame rate cannot be set");
  }
  return {};
}

/// Returns the value that it then has.
std::optional<int> set_control(VideoNode& node, std::uint32_t id, int value) {
  v4l2_control control{id, value};
  return node.control(VIDIOC_S_CTRL, &control) ? std::optional(control.value) : std::nullopt;
}

void set_controls(VideoNode& node, const Settings& settings, Stream& stream) {
  const auto set_or_tell = [&](std::uint32_t id, int value, std::string_view key, double unit) {
    const auto got = set_control(node, id, value);
    if (!got) add_notice(stream, fmt::format("it does not take '{}'", key));
    if (got && *got != value) add_notice(stream, fmt::format("its nearest '{}' is {:g}", key, *got * unit));
    return got.value_or(0);
  };
  // Many cameras lack these switches, and need none. With the first left on, dim light lowers the rate.
  if (settings.mode.rate_hz > 0) set_control(node, V4L2_CID_EXPOSURE_AUTO_PRIORITY, 0);
  if (settings.exposure_steps) {
    set_control(node, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
    stream.exposure_ns = kExposureStepNs * set_or_tell(V4L2_CID_EXPOSURE_ABSOLUTE, *settings.exposure_steps,
                                                       "exposure_s", to_seconds(kExposureStepNs));
  }
  if (settings.gain) {
    set_control(node, V4L2_CID_AUTOGAIN, 0);
    set_or_tell(V4L2_CID_GAIN, *settings.gain, "gain", 1);
  }
}

ShortText queue_buffers(VideoNode& node, Stream& stream) {
  v4l2_requestbuffers request{kBufferCount, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP};
  if (!node.control(VIDIOC_REQBUFS, &request)) return system_problem("cannot get buffers");
  if (request.count < 2) return "it has too little memory for two buffers";
  for (std::uint32_t index = 0; index < request.count; ++index) {
    v4l2_buffer buffer = capture_buffer(index);
    if (!node.control(VIDIOC_QUERYBUF, &buffer)) return system_problem("cannot find a buffer");
    const Bytes mapped = node.map(buffer.length, buffer.m.offset);
    if (mapped.empty()) return system_problem("cannot map a buffer");
    stream.buffers.push_back(mapped);
    if (!node.control(VIDIOC_QBUF, &buffer)) return system_problem("cannot queue a buffer");
  }
  return {};
}

}  // namespace

ShortText start_stream(VideoNode& node, const Settings& settings, Stream& stream) {
  ShortText problem = check_capabilities(node, stream);
  if (problem.empty()) problem = choose_mode(node, settings.mode, stream);
  if (!problem.empty()) return problem;
  stream.identity +=
      fmt::format(", {}x{} {}", stream.mode.width, stream.mode.height, format_of(stream.mode.fourcc)->name);
  if (stream.mode.rate_hz > 0) stream.identity += fmt::format(" at {:g} Hz", stream.mode.rate_hz);
  set_controls(node, settings, stream);
  problem = queue_buffers(node, stream);
  int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  if (!problem.empty() || node.control(VIDIOC_STREAMON, &type)) return problem;
  if (errno == ENOSPC) return "the USB bus has no bandwidth left; try format: mjpeg, or another port";
  return system_problem("cannot start it");
}

}  // namespace reckon::v4l2
