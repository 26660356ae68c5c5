#include "drivers/v4l2/frame_reader.hpp"

namespace reckon::v4l2 {
namespace {

/// A larger jump of the sequence is a count that started anew.
constexpr std::uint32_t kLongestGap = 10'000;
/// A stamp that is older than this on arrival is on some other clock, whatever its flags say.
constexpr double kOldestStampS = 30;

/// Without what follows its end mark. Empty if it is no whole JPEG.
Bytes whole_jpeg(Bytes bytes) {
  const std::size_t end = text_of(bytes).rfind("\xFF\xD9");
  return text_of(bytes).starts_with("\xFF\xD8") && end != std::string_view::npos ? bytes.first(end + 2)
                                                                                 : Bytes();
}

}  // namespace

std::string_view FrameReader::read(const v4l2_buffer& buffer, TimeNs arrival_ns, DeviceSink& sink) {
  if ((buffer.flags & V4L2_BUF_FLAG_ERROR) != 0)
    return "its frames arrive damaged; check the cable and the bus's load";
  if (buffer.index >= stream_.buffers.size() || buffer.bytesused > stream_.buffers[buffer.index].size())
    return "the kernel describes a buffer wrongly";
  Bytes image = stream_.buffers[buffer.index].first(buffer.bytesused);

  // A JPEG is copied as one long row.
  const bool compressed = format_.pixel_bytes == 0;
  if (compressed) image = whole_jpeg(image);
  const std::size_t rows = compressed ? 1 : stream_.mode.height;
  const std::size_t row_bytes = compressed ? image.size() : format_.pixel_bytes * stream_.mode.width;
  const std::size_t stride = std::max(stream_.stride, row_bytes);
  if (image.empty() || image.size() < (rows - 1) * stride + row_bytes) return "its frames arrive cut short";
  if (rows * row_bytes > stream_.mode.max_bytes()) return "its JPEGs take over three bytes a pixel";

  count(buffer.sequence, sink);
  Frame* frame = sink.take_frame(settings_.sensor);
  if (frame == nullptr) return {};
  for (std::size_t row = 0; row < rows; ++row)
    std::ranges::copy(image.subspan(row * stride, row_bytes), &frame->buffer[row * row_bytes]);
  frame->time_ns = time_of(buffer, arrival_ns);
  frame->number = number_;
  frame->width = static_cast<int>(stream_.mode.width);
  frame->height = static_cast<int>(stream_.mode.height);
  frame->format = format_.pixels;
  frame->size = rows * row_bytes;
  sink.push_frame(*frame);
  return {};
}

void FrameReader::count(std::uint32_t sequence, DeviceSink& sink) {
  // Damaged frames show here too, so each is lost only once. Some kernel drivers do not count at all.
  const std::uint32_t gap = last_sequence_ ? sequence - *last_sequence_ - 1 : 0;
  const std::uint32_t lost = gap <= kLongestGap ? gap : 0;
  for (std::uint32_t k = 0; k < lost; ++k) sink.lose(settings_.sensor);
  number_ += lost + 1;
  last_sequence_ = sequence;
}

TimeNs FrameReader::time_of(const v4l2_buffer& buffer, TimeNs arrival_ns) {
  const double stamp_s =
      static_cast<double>(buffer.timestamp.tv_sec) + 1e-6 * static_cast<double>(buffer.timestamp.tv_usec);
  const double age_s = to_seconds(arrival_ns) - stamp_s;
  by_arrival_ = (buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) != V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC ||
                age_s < -0.01 || age_s > kOldestStampS;
  const bool at_start =
      !by_arrival_ && (buffer.flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) == V4L2_BUF_FLAG_TSTAMP_SRC_SOE;
  const TimeNs middle_ns =
      (by_arrival_ ? arrival_ns : to_ns(stamp_s)) + (at_start ? 1 : -1) * stream_.exposure_ns / 2;
  return std::min(middle_ns, arrival_ns) - settings_.delay_ns;
}

}  // namespace reckon::v4l2
