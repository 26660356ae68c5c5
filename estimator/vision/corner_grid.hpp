#pragma once

#include <functional>
#include <span>
#include <vector>

#include "estimator/vision/pyramid.hpp"

namespace reckon::vision {

/// Finds Shi-Tomasi corners in the cells of a grid that hold no feature, one to a cell.
class CornerGrid {
 public:
  /// Is given a corner, and says whether it has become a feature.
  using Taker = std::function<bool(cv::Point2f corner)>;

  /// For anchors of one level.
  CornerGrid(cv::Size image, int max_features, int level);

  /// Offers corners until `wanted` are taken: first those that are strong and have few features around.
  void fill(const TrackedImage& image, const Pyramid& pyramid, std::span<const cv::Point2f> features,
            int wanted, const Taker& take) const;

  /// A new feature is at least this far from any other.
  [[nodiscard]] float spacing() const { return 0.4F * cell_px_; }

 private:
  struct Corner {
    cv::Point2f spot;
    /// The least eigenvalue of the mean squared gradient.
    float strength = 0;
    /// Higher for one that is strong, and as strong in all directions.
    float worth = 0;
  };

  [[nodiscard]] cv::Point cell_of(cv::Point2f spot) const;
  /// The cell's best few, apart from each other, the worthiest first.
  [[nodiscard]] std::vector<Corner> corners_in(const cv::Mat1f& half, cv::Point cell) const;

  int level_;
  int block_px_;
  int cell_px_;
  cv::Size cells_;
};

}  // namespace reckon::vision
