#pragma once

#include <array>
#include <optional>

#include "estimator/vision/sampling.hpp"

namespace reckon::vision {

/// An anchor, found in an image.
struct AnchorFit {
  Placement placement;
  /// The image's contrast over the anchor's.
  float gain = 1;
  /// The variance of what the anchor does not explain, as a share of the anchor's own. 0 before the first
  /// fit.
  float misfit = 0;
  /// The share of the patch that was left out as hidden.
  float hidden = 0;
};

/// A feature's first patch. Fitting each later image to it, and not to the image before, keeps errors from
/// adding up. The fit is inverse compositional, with an affine warp, a gain, and an offset that may slope.
class Anchor {
 public:
  static constexpr int kSide = 16;

  /// `noise` is that of the image before it was smoothed.
  Anchor(const cv::Mat1f& smooth, cv::Point2f centre, float noise);

  /// Starts at `guess`, and keeps near its warp as far as the patch does not tell otherwise. Nothing if the
  /// patch is not there, or fits much worse than it did for `guess`.
  [[nodiscard]] std::optional<AnchorFit> find(const cv::Mat1f& smooth, const AnchorFit& guess) const;

  /// The misfit that noise alone would give.
  [[nodiscard]] float noise_misfit(float gain) const {
    return noise_variance_ * (1 + 1 / (gain * gain)) / variance_;
  }
  /// Of a fit's centre in its weakest direction, in pixels, from noise alone.
  [[nodiscard]] float position_sigma() const { return position_sigma_; }
  /// The patch holds its place much better in one direction than in the other.
  [[nodiscard]] bool is_edge() const { return is_edge_; }
  /// The patch is little else than a small bright spot, as marine snow is.
  [[nodiscard]] bool is_speck() const;

 private:
  static constexpr int kCount = kSide * kSide;
  /// The shift (2), the warp by rows (4), both times the gain; the gain; the offset and its slopes (3).
  static constexpr int kTerms = 10;
  using Samples = std::array<float, kCount>;
  using Terms = cv::Vec<float, kTerms>;
  using Normal = cv::Matx<float, kTerms, kTerms>;

  /// The terms' images at four neighbouring samples.
  [[nodiscard]] auto basis(int index) const;
  [[nodiscard]] Normal normal_matrix(const Samples& weights) const;
  [[nodiscard]] Terms project(const Samples& samples) const;
  [[nodiscard]] Samples residuals(const Samples& seen, const Terms& terms) const;
  [[nodiscard]] Normal with_warp_prior(Normal normal) const;
  [[nodiscard]] Terms warp_pull(const AnchorFit& fit, const AnchorFit& guess) const;
  [[nodiscard]] std::optional<AnchorFit> fit_whole(const cv::Mat1f& smooth, const AnchorFit& guess) const;
  [[nodiscard]] std::optional<AnchorFit> fit_visible(const cv::Mat1f& smooth, const AnchorFit& guess,
                                                     float expected_misfit) const;

  /// Less the plane that fits them best.
  Samples values_;
  Samples along_x_;
  Samples along_y_;
  Normal inverse_;
  float variance_ = 0;
  float noise_variance_ = 0;
  float warp_weight_ = 0;
  float position_sigma_ = 0;
  bool is_edge_ = false;
};

}  // namespace reckon::vision
