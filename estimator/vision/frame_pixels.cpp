#include "estimator/vision/frame_pixels.hpp"

#include <algorithm>
#include <opencv2/core/hal/intrin.hpp>

namespace reckon::vision {
namespace {

int bytes_per_pixel(PixelFormat format) {
  if (format == PixelFormat::bgr8) return 3;
  return format == PixelFormat::yuyv ? 2 : 1;
}

void add_row(const std::uint8_t* row, std::vector<std::uint16_t>& sums) {
  std::uint16_t* sum = sums.data();
  const std::size_t count = sums.size();
  std::size_t i = 0;
  for (; i + 8 <= count; i += 8) cv::v_store(sum + i, cv::v_load(sum + i) + cv::v_load_expand(row + i));
  for (; i < count; ++i) sum[i] += row[i];
}

}  // namespace

bool has_raw_pixels(const Frame& frame) {
  const auto pixels = static_cast<std::size_t>(frame.width) * frame.height;
  return frame.format != PixelFormat::jpeg && frame.buffer.size() >= pixels * bytes_per_pixel(frame.format);
}

void shrink_to_grey(const Frame& frame, int factor, cv::Mat1f& grey) {
  if (factor == 1 && frame.format == PixelFormat::grey8) {
    cv::Mat1b(frame.height, frame.width, const_cast<std::uint8_t*>(frame.buffer.data()))
        .convertTo(grey, CV_32F);
    return;
  }
  grey.create(frame.height / factor, frame.width / factor);
  const int step = bytes_per_pixel(frame.format);
  const float share = 1.0F / (factor * factor);
  std::vector<std::uint16_t> sums(static_cast<std::size_t>(frame.width) * step);
  for (int y = 0; y < grey.rows; ++y) {
    std::ranges::fill(sums, 0);
    for (int row = y * factor; row < (y + 1) * factor; ++row) add_row(&frame.buffer[row * sums.size()], sums);
    const std::uint16_t* sum = sums.data();
    float* out = grey[y];
    for (int x = 0; x < grey.cols; ++x) {
      int total = 0;
      if (frame.format == PixelFormat::bgr8) {
        // Water leaves little red, so blue counts for more than it does in television's luma.
        for (int i = 0; i < factor; ++i, sum += 3) total += sum[0] + 2 * sum[1] + sum[2];
        out[x] = total * (share / 4);
      } else {
        for (int i = 0; i < factor; ++i, sum += step) total += *sum;
        out[x] = total * share;
      }
    }
  }
}

std::array<std::uint8_t, 3> colour_at(const Frame& frame, double x, double y) {
  const int column = std::clamp(cvRound(x), 0, frame.width - 1);
  const auto row = static_cast<std::size_t>(std::clamp(cvRound(y), 0, frame.height - 1));
  const std::uint8_t* pixel = &frame.buffer[(row * frame.width + column) * bytes_per_pixel(frame.format)];
  if (frame.format == PixelFormat::bgr8) return {pixel[2], pixel[1], pixel[0]};
  const bool second_of_pair = column % 2 == 1;
  const bool has_pair = second_of_pair || column + 1 < frame.width;
  if (frame.format != PixelFormat::yuyv || !has_pair) return {*pixel, *pixel, *pixel};
  // BT.601, with luma from 16 to 235.
  const std::uint8_t* pair = second_of_pair ? pixel - 2 : pixel;
  const double luma = 1.164 * (*pixel - 16);
  const int u = pair[1] - 128;
  const int v = pair[3] - 128;
  const auto byte = [](double value) { return cv::saturate_cast<std::uint8_t>(value); };
  return {byte(luma + 1.596 * v), byte(luma - 0.392 * u - 0.813 * v), byte(luma + 2.017 * u)};
}

}  // namespace reckon::vision
