#include "estimator/surface/enhancement.hpp"

#include <opencv2/imgproc.hpp>

#include "estimator/vision/median.hpp"

namespace reckon::surface {
namespace {

/// Light multiplies the ground's pattern and changes slowly, so it is the low frequencies of the logarithm.
cv::Mat1b homomorphic_filter(const cv::Mat1f& grey) {
  // Without it the logarithm would make the noise of black areas the image's strongest pattern.
  constexpr float kBlackLevel = 8;
  constexpr double kCellsAcross = 64;
  constexpr double kLightSigmaCells = 2.5;
  constexpr double kOutputSigma = 28;
  constexpr double kLeastContrast = 0.01;

  cv::Mat1f pattern;
  cv::log(grey + kBlackLevel, pattern);
  const double shrink = std::min(1.0, kCellsAcross / std::max(grey.cols, grey.rows));
  cv::Mat1f coarse;
  cv::resize(pattern, coarse, {cvCeil(grey.cols * shrink), cvCeil(grey.rows * shrink)}, 0, 0, cv::INTER_AREA);
  cv::GaussianBlur(coarse, coarse, {}, kLightSigmaCells);
  cv::Mat1f light;
  cv::resize(coarse, light, grey.size());
  pattern -= light;

  const double contrast = cv::norm(pattern) / std::sqrt(static_cast<double>(pattern.total()));
  cv::Mat1b even;
  pattern.convertTo(even, CV_8U, kOutputSigma / std::max(contrast, kLeastContrast), 128);
  return even;
}

/// Wiener's filter: it keeps the share of the local variance that is not noise.
cv::Mat1b remove_noise(const cv::Mat1b& image) {
  const cv::Size window(3, 3);
  cv::Mat1f mean;
  cv::Mat1f mean_square;
  cv::boxFilter(image, mean, CV_32F, window);
  cv::sqrBoxFilter(image, mean_square, CV_32F, window);
  const auto variance = [&](int y, int x) { return mean_square(y, x) - mean(y, x) * mean(y, x); };

  std::vector<float> variances;
  for (int y = 0; y < image.rows; y += 7) {
    for (int x = 0; x < image.cols; x += 7) variances.push_back(variance(y, x));
  }
  const float noise = std::max(vision::median(std::move(variances)), 1.0F);

  cv::Mat1b clean(image.size());
  for (int y = 0; y < image.rows; ++y) {
    for (int x = 0; x < image.cols; ++x) {
      const float kept = 1 - noise / std::max(variance(y, x), noise);
      clean(y, x) = cv::saturate_cast<std::uint8_t>(mean(y, x) + kept * (image(y, x) - mean(y, x)));
    }
  }
  return clean;
}

}  // namespace

cv::Mat1b enhance(const cv::Mat1f& grey) {
  constexpr double kClipLimit = 2;
  cv::Mat1b equalised;
  cv::createCLAHE(kClipLimit, {8, 8})->apply(homomorphic_filter(grey), equalised);
  return remove_noise(equalised);
}

}  // namespace reckon::surface
