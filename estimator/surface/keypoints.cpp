#include "estimator/surface/keypoints.hpp"

#include <algorithm>

#include "estimator/surface/description.hpp"

namespace reckon::surface {

std::vector<Keypoint> find_keypoints(const cv::Mat1b& image, std::size_t most) {
  const std::vector<Blob> blobs = find_blobs(image);
  // A large blob is found again from further away, and through more noise.
  std::vector<std::pair<float, const Blob*>> ranked;
  ranked.reserve(blobs.size());
  for (const Blob& blob : blobs)
    ranked.emplace_back(blob.strength * std::sqrt(blob.sigma_px * blob.pixel), &blob);
  std::ranges::sort(ranked, std::greater());
  ranked.resize(std::min(ranked.size(), most));

  std::vector<Keypoint> keypoints;
  keypoints.reserve(ranked.size());
  for (const auto& [worth, blob] : ranked) {
    keypoints.push_back(
        {blob->centre * blob->pixel, 2 * blob->sigma_px * blob->pixel, worth, describe(*blob)});
  }
  return keypoints;
}

}  // namespace reckon::surface
