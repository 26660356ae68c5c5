#include "drivers/v4l2/stand_in.hpp"

#include <cerrno>
#include <utility>

namespace reckon::v4l2 {
namespace {

constexpr std::uint32_t kPageBytes = 4096;
constexpr int kMostExposureSteps = 10'000;
constexpr int kMostGain = 255;

class StandIn : public VideoNode {
 public:
  StandIn(CameraModel model, std::unique_ptr<Imager> imager)
      : model_(std::move(model)),
        imager_(std::move(imager)),
        mode_(model_.modes.at(0)),
        top_rate_hz_(mode_.rate_hz) {}

  bool control(unsigned long request, void* argument) override {
    const int error = imager_->is_unplugged()             ? ENODEV
                      : request == model_.failing_request ? model_.failure
                                                          : answer(request, argument);
    errno = error;
    return error == 0;
  }

  Bytes map(std::size_t length, std::uint32_t offset) override {
    const std::size_t index = offset / kPageBytes;
    if (offset % kPageBytes == 0 && index < slots_.size() && length == buffer_bytes())
      return slots_[index].memory;
    errno = EINVAL;
    return {};
  }

  void wait(int timeout_ms) override {
    if (!streaming_ || !filled_.empty()) return;
    const auto picture = imager_->next(mode_, timeout_ms);
    if (!picture || queued_.empty()) return;
    fill(slots_[queued_.front()], *picture);
    filled_.push_back(queued_.front());
    queued_.erase(queued_.begin());
  }

 private:
  struct Slot {
    v4l2_buffer description{};
    std::vector<std::uint8_t> memory;
    bool with_kernel = false;
  };

  /// Each returns an errno, or 0.
  int answer(unsigned long request, void* argument) {
    switch (request) {
      case VIDIOC_QUERYCAP:
        return describe(*static_cast<v4l2_capability*>(argument));
      case VIDIOC_S_FMT:
        return set_format(*static_cast<v4l2_format*>(argument));
      case VIDIOC_G_PARM:
      case VIDIOC_S_PARM:
        return exchange_rate(*static_cast<v4l2_streamparm*>(argument), request == VIDIOC_S_PARM);
      case VIDIOC_S_CTRL:
        return change_control(*static_cast<v4l2_control*>(argument));
      case VIDIOC_REQBUFS:
        return allocate(*static_cast<v4l2_requestbuffers*>(argument));
      case VIDIOC_QUERYBUF:
      case VIDIOC_QBUF:
      case VIDIOC_DQBUF:
        return exchange_buffer(request, *static_cast<v4l2_buffer*>(argument));
      case VIDIOC_STREAMON:
        if (*static_cast<int*>(argument) != V4L2_BUF_TYPE_VIDEO_CAPTURE || slots_.empty()) return EINVAL;
        streaming_ = true;
        return 0;
      default:
        return ENOTTY;
    }
  }

  int describe(v4l2_capability& capability) const {
    capability = {.capabilities = model_.capabilities | V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_DEVICE_CAPS,
                  .device_caps = model_.capabilities};
    std::ranges::copy(bytes_of("Emulated camera"), capability.card);
    return 0;
  }

  int set_format(v4l2_format& format) {
    if (format.type != V4L2_BUF_TYPE_VIDEO_CAPTURE) return EINVAL;
    if (!slots_.empty()) return EBUSY;
    v4l2_pix_format& image = format.fmt.pix;
    mode_ = std::ranges::min(model_.modes, {}, [&image](const Mode& mode) {
      const auto apart = [](std::int64_t a, std::int64_t b) { return std::abs(a - b); };
      return std::pair(mode.fourcc != image.pixelformat,
                       apart(mode.width, image.width) + apart(mode.height, image.height));
    });
    top_rate_hz_ = mode_.rate_hz;
    image = {mode_.width, mode_.height, mode_.fourcc, V4L2_FIELD_NONE, stride(), buffer_bytes()};
    return 0;
  }

  int exchange_rate(v4l2_streamparm& parameters, bool sets) {
    if (parameters.type != V4L2_BUF_TYPE_VIDEO_CAPTURE) return EINVAL;
    if (sets && streaming_) return EBUSY;
    v4l2_fract& period = parameters.parm.capture.timeperframe;
    if (sets && period.numerator > 0 && period.denominator > 0)
      mode_.rate_hz = std::min(static_cast<double>(period.denominator) / period.numerator, top_rate_hz_);
    parameters.parm.capture.capability = V4L2_CAP_TIMEPERFRAME;
    period = {1000, static_cast<std::uint32_t>(std::lround(1000 * mode_.rate_hz))};
    return 0;
  }

  int change_control(v4l2_control& control) {
    if (control.id == V4L2_CID_EXPOSURE_AUTO) {
      manual_exposure_ = control.value == V4L2_EXPOSURE_MANUAL;
    } else if (control.id == V4L2_CID_EXPOSURE_ABSOLUTE) {
      if (!manual_exposure_) return EACCES;
      control.value = std::clamp(control.value, 1, kMostExposureSteps);
      exposure_ns_ = control.value * kExposureStepNs;
    } else if (control.id == V4L2_CID_GAIN) {
      control.value = std::clamp(control.value, 0, kMostGain);
    } else {
      return EINVAL;
    }
    return 0;
  }

  int allocate(v4l2_requestbuffers& request) {
    if (request.type != V4L2_BUF_TYPE_VIDEO_CAPTURE || request.memory != V4L2_MEMORY_MMAP) return EINVAL;
    if (streaming_) return EBUSY;
    request.count = std::min<std::uint32_t>(request.count, VIDEO_MAX_FRAME);
    queued_.clear();
    slots_.clear();
    filled_.reserve(request.count);
    for (std::uint32_t index = 0; index < request.count; ++index) {
      slots_.push_back({{.index = index,
                         .type = request.type,
                         .memory = request.memory,
                         .m = {index * kPageBytes},
                         .length = buffer_bytes()},
                        std::vector<std::uint8_t>(buffer_bytes(), 0xEE)});
    }
    return 0;
  }

  int exchange_buffer(unsigned long request, v4l2_buffer& buffer) {
    if (buffer.type != V4L2_BUF_TYPE_VIDEO_CAPTURE || buffer.memory != V4L2_MEMORY_MMAP) return EINVAL;
    if (request == VIDIOC_DQBUF) {
      if (filled_.empty()) return streaming_ ? EAGAIN : EINVAL;
      buffer.index = filled_.front();
      filled_.erase(filled_.begin());
      slots_[buffer.index].with_kernel = false;
    }
    if (buffer.index >= slots_.size()) return EINVAL;
    Slot& slot = slots_[buffer.index];
    if (request == VIDIOC_QBUF) {
      if (std::exchange(slot.with_kernel, true)) return EINVAL;
      queued_.push_back(buffer.index);
      // It is the kernel's again: a driver that still reads it gets something else.
      slot.memory[0] ^= 0xFF;
    }
    buffer = slot.description;
    return 0;
  }

  void fill(Slot& slot, const Picture& picture) const {
    v4l2_buffer& buffer = slot.description;
    const bool fits = picture.bytes.size() <= (row_bytes() > 0 ? row_bytes() * mode_.height : buffer_bytes());
    buffer.flags = model_.stamp_flags | (picture.damaged || !fits ? V4L2_BUF_FLAG_ERROR : 0);
    buffer.sequence = picture.sequence;
    const bool at_start = (buffer.flags & V4L2_BUF_FLAG_TSTAMP_SRC_SOE) != 0;
    const TimeNs stamp_us = picture.time_ns / 1000 + (at_start ? -exposure_ns_ : exposure_ns_) / 2000;
    buffer.timestamp = {static_cast<time_t>(stamp_us / 1'000'000),
                        static_cast<suseconds_t>(stamp_us % 1'000'000)};
    buffer.bytesused = 0;
    for (Bytes rest = fits ? picture.bytes : Bytes(); !rest.empty();) {
      const Bytes row = row_bytes() > 0 ? rest.first(std::min(row_bytes(), rest.size())) : rest;
      std::ranges::copy(row, &slot.memory[buffer.bytesused]);
      buffer.bytesused += row.size() + (row.size() == row_bytes() ? model_.row_padding : 0);
      rest = rest.subspan(row.size());
    }
  }

  [[nodiscard]] std::size_t row_bytes() const {
    const Format* format = format_of(mode_.fourcc);
    return format != nullptr ? format->pixel_bytes * mode_.width : 0;
  }
  [[nodiscard]] std::uint32_t stride() const {
    return row_bytes() > 0 ? row_bytes() + model_.row_padding : 0;
  }
  [[nodiscard]] std::uint32_t buffer_bytes() const {
    return stride() > 0 ? std::size_t{stride()} * mode_.height : mode_.max_bytes() + kPageBytes;
  }

  CameraModel model_;
  std::unique_ptr<Imager> imager_;
  Mode mode_;
  double top_rate_hz_;
  bool manual_exposure_ = false;
  TimeNs exposure_ns_ = 0;
  bool streaming_ = false;
  std::vector<Slot> slots_;
  std::vector<std::uint32_t> queued_;
  std::vector<std::uint32_t> filled_;
};

}  // namespace

std::unique_ptr<VideoNode> make_stand_in(CameraModel model, std::unique_ptr<Imager> imager) {
  return std::make_unique<StandIn>(std::move(model), std::move(imager));
}

}  // namespace reckon::v4l2
