#include "estimator/vision/sampling.hpp"

#include <algorithm>
#include <array>
#include <opencv2/core/hal/intrin.hpp>

namespace reckon::vision {

namespace {

/// `corner` is the first sample's position.
template <bool kMayLeaveImage>
void sample_warped(const cv::Mat1f& image, cv::Point2f corner, const cv::Matx22f& A, cv::Size grid,
                   float* samples) {
  using cv::v_float32x4;
  using cv::v_setall_f32;
  // Indices are counted from a row nearby, so that a float holds them exactly.
  const int base_row = corner.y > 0 ? static_cast<int>(std::min<float>(corner.y, image.rows - 1)) : 0;
  const float* pixels = image[base_row];
  const std::size_t stride = image.step1();
  const v_float32x4 row_length = v_setall_f32(stride);
  const v_float32x4 base = v_setall_f32(base_row);
  const v_float32x4 down_x = v_setall_f32(A(0, 1));
  const v_float32x4 down_y = v_setall_f32(A(1, 1));
  for (int column = 0; column < grid.width; column += 4) {
    const v_float32x4 lanes = v_float32x4(0, 1, 2, 3) + v_setall_f32(column);
    v_float32x4 free_x = v_setall_f32(corner.x) + lanes * v_setall_f32(A(0, 0));
    v_float32x4 free_y = v_setall_f32(corner.y) + lanes * v_setall_f32(A(1, 0));
    float* out = samples + column;
    for (int row = 0; row < grid.height; ++row, out += grid.width, free_x += down_x, free_y += down_y) {
      v_float32x4 x = free_x;
      v_float32x4 y = free_y;
      if constexpr (kMayLeaveImage) {
        x = cv::v_min(cv::v_max(x, cv::v_setzero_f32()), v_setall_f32(image.cols - 1.01F));
        y = cv::v_min(cv::v_max(y, cv::v_setzero_f32()), v_setall_f32(image.rows - 1.01F));
      }
      const v_float32x4 whole_x = cv::v_cvt_f32(cv::v_trunc(x));
      const v_float32x4 whole_y = cv::v_cvt_f32(cv::v_trunc(y));
      const cv::v_int32x4 index = cv::v_trunc((whole_y - base) * row_length + whole_x);
      std::array<v_float32x4, 4> around;
      cv::v_lut_deinterleave(pixels, index, around[0], around[1]);
      cv::v_lut_deinterleave(pixels + stride, index, around[2], around[3]);
      const v_float32x4 above = around[0] + (x - whole_x) * (around[1] - around[0]);
      const v_float32x4 below = around[2] + (x - whole_x) * (around[3] - around[2]);
      cv::v_store(out, above + (y - whole_y) * (below - above));
    }
  }
}

}  // namespace

void sample_grid(const cv::Mat1f& image, const Placement& placement, cv::Size grid, float* samples) {
  const cv::Matx22f& A = placement.warp;
  const cv::Point2f half(0.5F * (grid.width - 1), 0.5F * (grid.height - 1));
  const cv::Point2f reach =
      cv::Matx22f(std::abs(A(0, 0)), std::abs(A(0, 1)), std::abs(A(1, 0)), std::abs(A(1, 1))) * half;
  const cv::Point2f low = placement.centre - reach;
  const cv::Point2f high = placement.centre + reach;
  if (low.x > 0.1F && low.y > 0.1F && high.x < image.cols - 1.1F && high.y < image.rows - 1.1F) {
    sample_warped<false>(image, placement.centre - A * half, A, grid, samples);
  } else {
    sample_warped<true>(image, placement.centre - A * half, A, grid, samples);
  }
}

void sample_upright(const cv::Mat1f& image, cv::Point2f centre, cv::Size grid, float* samples) {
  const cv::Point2f corner = centre - cv::Point2f(grid.width - 1, grid.height - 1) * 0.5F;
  const bool inside = corner.x >= 0 && corner.y >= 0 && corner.x < image.cols - grid.width &&
                      corner.y < image.rows - grid.height;
  if (!inside) return sample_grid(image, {centre}, grid, samples);
  const auto x = static_cast<int>(corner.x);
  const auto y = static_cast<int>(corner.y);
  const cv::v_float32x4 right = cv::v_setall_f32(corner.x - x);
  const cv::v_float32x4 down = cv::v_setall_f32(corner.y - y);
  const std::size_t stride = image.step1();
  const auto between = [&](const float* pixel) {
    const cv::v_float32x4 left = cv::v_load(pixel);
    return left + right * (cv::v_load(pixel + 1) - left);
  };
  for (int column = 0; column < grid.width; column += 4) {
    const float* pixel = &image(y, x + column);
    float* out = samples + column;
    cv::v_float32x4 above = between(pixel);
    for (int row = 0; row < grid.height; ++row, out += grid.width) {
      pixel += stride;
      const cv::v_float32x4 below = between(pixel);
      cv::v_store(out, above + down * (below - above));
      above = below;
    }
  }
}

void sample_with_gradients(const cv::Mat1f& image, const Placement& placement, int side, float* values,
                           float* along_x, float* along_y) {
  std::array<float, 1024> padded;
  const cv::Size grid(side + 4, side + 2);
  if (placement.warp == cv::Matx22f::eye()) {
    sample_upright(image, placement.centre, grid, padded.data());
  } else {
    sample_grid(image, placement, grid, padded.data());
  }
  const cv::v_float32x4 half = cv::v_setall_f32(0.5F);
  for (int row = 0, i = 0; row < side; ++row) {
    for (int column = 0; column < side; column += 4, i += 4) {
      const float* at = &padded[(row + 1) * grid.width + column + 2];
      cv::v_store(values + i, cv::v_load(at));
      cv::v_store(along_x + i, half * (cv::v_load(at + 1) - cv::v_load(at - 1)));
      cv::v_store(along_y + i, half * (cv::v_load(at + grid.width) - cv::v_load(at - grid.width)));
    }
  }
}

}  // namespace reckon::vision
