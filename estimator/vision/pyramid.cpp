#include "estimator/vision/pyramid.hpp"

#include <opencv2/imgproc.hpp>

#include "estimator/vision/frame_pixels.hpp"

namespace reckon::vision {

void Pyramid::build(const cv::Mat1f& image) {
  for (int i = 0; i < kTopLevel; ++i) cv::pyrDown(i == 0 ? image : levels_[i - 1], levels_[i]);
  cv::Mat1f light;
  cv::GaussianBlur(levels_.back(), light, {13, 13}, 2.5, 2.5, cv::BORDER_REPLICATE);
  for (int i = kTopLevel - 1; i >= 0; --i) {
    if (i < kTopLevel - 1) cv::resize(light, light, levels_[i].size());
    cv::subtract(levels_[i], light, levels_[i]);
  }
}

void TrackedImage::load(const Frame& frame, int factor, Pyramid& pyramid) {
  shrink_to_grey(frame, factor, sharp_);
  cv::GaussianBlur(sharp_, smooth_, {3, 3}, 0);
  pyramid.build(smooth_);
  half_ = pyramid.level(1);
}

float TrackedImage::noise_at(cv::Point2f spot, int level) const {
  constexpr int kReach = 8;
  // In a smooth image rounding makes terraces, which do not average out as noise does.
  constexpr std::array<float, 2> kRoundingNoise = {0.3F, 1.2F};
  const cv::Rect around(cvRound(spot.x) - kReach, cvRound(spot.y) - kReach, 2 * kReach + 1, 2 * kReach + 1);
  const cv::Rect area = around & cv::Rect(1, 1, sharp_.cols - 2, sharp_.rows - 2);
  float sum = 0;
  for (int y = area.y; y < area.br().y; ++y) {
    const auto bend = [&](int x) { return sharp_(y - 1, x) - 2 * sharp_(y, x) + sharp_(y + 1, x); };
    float left = bend(area.x - 1);
    float middle = bend(area.x);
    for (int x = area.x; x < area.br().x; ++x) {
      const float right = bend(x + 1);
      sum += std::abs(left - 2 * middle + right);
      left = middle;
      middle = right;
    }
  }
  // The second difference along both axes has 6 σ, and the mean of its size is √(2/π) of that.
  return std::max(sum / (4.787F * std::max(area.area(), 1)), kRoundingNoise[level]);
}

}  // namespace reckon::vision
