#include "estimator/surface/keypoints.hpp"

#include <map>
#include <numeric>
#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

namespace reckon::surface {
namespace {

/// Square roots of the histogram's shares, so that a few strong gradients do not decide a distance.
Descriptor rooted(const float* histogram) {
  Descriptor descriptor;
  const float total = std::max(std::accumulate(histogram, histogram + descriptor.size(), 0.0F), 1.0F);
  cv::Mat1f roots;
  cv::sqrt(cv::Mat1f(1, descriptor.size(), const_cast<float*>(histogram)), roots);
  roots.convertTo(cv::Mat1b(1, descriptor.size(), descriptor.data()), CV_8U, 512 / std::sqrt(total));
  return descriptor;
}

/// How much of the gradient lies along the keypoint's own direction.
int alignment_of(const Descriptor& descriptor) {
  int sum = 0;
  for (std::size_t bin = 0; bin < descriptor.size(); bin += 8) sum += descriptor[bin];
  return sum;
}

}  // namespace

std::vector<Keypoint> find_keypoints(const cv::Mat1b& image, int most, int shrink) {
  constexpr int kLeastSide = 16;
  constexpr double kLeastResponse = 0.03;
  const cv::Size size = image.size() / shrink;
  if (std::min(size.width, size.height) < kLeastSide) return {};
  cv::Mat1b shrunk;
  cv::resize(image(cv::Rect({}, size * shrink)), shrunk, size, 0, 0, cv::INTER_AREA);
  std::vector<cv::KeyPoint> found;
  cv::Mat histograms;
  cv::SIFT::create(most, 3, kLeastResponse)->detectAndCompute(shrunk, cv::noArray(), found, histograms);

  std::map<std::pair<float, float>, Keypoint> by_spot;
  for (std::size_t i = 0; i < found.size(); ++i) {
    // OpenCV's doubling of the image moves every keypoint a quarter of a pixel right and down.
    const cv::Point2f spot = (found[i].pt + cv::Point2f(0.25F, 0.25F)) * shrink - cv::Point2f(0.5F, 0.5F);
    const Keypoint keypoint{spot, found[i].size * shrink, found[i].response, rooted(histograms.ptr<float>(i))};
    // A spot with two directions would count twice. The stronger one is the one that another view finds.
    Keypoint& kept = by_spot.try_emplace({spot.y, spot.x}, keypoint).first->second;
    if (alignment_of(keypoint.descriptor) > alignment_of(kept.descriptor)) kept = keypoint;
  }
  std::vector<Keypoint> keypoints;
  keypoints.reserve(by_spot.size());
  for (const auto& [spot, keypoint] : by_spot) keypoints.push_back(keypoint);
  return keypoints;
}

}  // namespace reckon::surface
