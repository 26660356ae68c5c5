#pragma once

#include "estimator/surface/epipolar_band.hpp"
#include "estimator/surface/keypoints.hpp"

namespace reckon::surface {

/// Finds keypoints of the first image in the second by their patches, at about the depths of the seeds
/// around them. SIFT itself finds only half of them again, and less exactly. There must be seeds.
[[nodiscard]] std::vector<StereoMatch> match_patches(const StereoPair& pair, const cv::Mat1f& first,
                                                     const cv::Mat1f& second,
                                                     const std::vector<Keypoint>& keypoints,
                                                     const std::vector<StereoMatch>& seeds,
                                                     const EpipolarBand& band);

}  // namespace reckon::surface
