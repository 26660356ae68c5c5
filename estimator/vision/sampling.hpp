#pragma once

#include <opencv2/core.hpp>

namespace reckon::vision {

/// Where a patch lies in an image: its point x, counted from its middle, is at centre + warp · x.
struct Placement {
  cv::Point2f centre;
  cv::Matx22f warp = cv::Matx22f::eye();
};

[[nodiscard]] inline float length(cv::Point2f step) {
  return std::sqrt(step.dot(step));
}

/// Bilinear samples on a grid about the placement's centre, row by row. The grid's width is a multiple of 4.
/// The image's edge is repeated outward.
void sample_grid(const cv::Mat1f& image, const Placement& placement, cv::Size grid, float* samples);

/// The same without a warp, which is several times quicker.
void sample_upright(const cv::Mat1f& image, cv::Point2f centre, cv::Size grid, float* samples);

/// A square of samples and their gradients, each `side` by `side`. `side` is a multiple of 4, up to 28.
void sample_with_gradients(const cv::Mat1f& image, const Placement& placement, int side, float* values,
                           float* along_x, float* along_y);

}  // namespace reckon::vision
