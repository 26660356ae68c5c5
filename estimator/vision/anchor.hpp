#pragma once

#include <optional>

#include "estimator/vision/patch_model.hpp"
#include "estimator/vision/pyramid.hpp"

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
/// adding up. The fit is inverse compositional, so its normal matrix is inverted only once.
class Anchor {
 public:
  static constexpr int kSide = PatchModel::kSide;

  /// Level 1 gives a patch twice as wide, for texture that is too faint or too blurred for level 0.
  Anchor(const TrackedImage& image, cv::Point2f centre, int level);

  [[nodiscard]] int level() const { return level_; }
  /// The width of a sample, in pixels.
  [[nodiscard]] float scale() const { return 1 << level_; }

  /// Starts at `guess`, and keeps near its warp as far as the patch does not tell otherwise. Nothing if the
  /// patch is not there, or fits much worse than it did for `guess`. Up to a fifth of it may be hidden.
  [[nodiscard]] std::optional<AnchorFit> find(const TrackedImage& image, const AnchorFit& guess) const;
  /// The same where nothing may be hidden, which fails sooner.
  [[nodiscard]] std::optional<AnchorFit> find_whole(const TrackedImage& image, const AnchorFit& guess) const;

  /// The misfit that noise alone would give.
  [[nodiscard]] float noise_misfit(float gain) const {
    return noise_variance_ * (1 + 1 / (gain * gain)) / variance_;
  }
  /// Of a fit's centre in its weakest direction, in samples, from noise alone.
  [[nodiscard]] float position_sigma() const { return position_sigma_; }
  /// The patch holds its place much better in one direction than in the other.
  [[nodiscard]] bool is_edge() const { return is_edge_; }
  /// The patch is little else than a small bright spot, as marine snow is.
  [[nodiscard]] bool is_speck() const;

 private:
  void sample(const TrackedImage& image, const Placement& placement, PatchModel::Samples& seen) const;
  [[nodiscard]] PatchModel::Terms warp_pull(const AnchorFit& fit, const AnchorFit& guess) const;
  [[nodiscard]] std::optional<AnchorFit> fit_whole(const TrackedImage& image, const AnchorFit& guess) const;
  [[nodiscard]] std::optional<AnchorFit> fit_visible(const TrackedImage& image, const AnchorFit& guess,
                                                     float expected_misfit) const;
  [[nodiscard]] bool is_plausible(const AnchorFit& fit, const AnchorFit& guess) const;

  int level_;
  PatchModel model_;
  /// The weight of each term's prior, which is part of `normal_`.
  PatchModel::Terms prior_;
  PatchModel::Normal normal_;
  PatchModel::Normal inverse_;
  float variance_ = 0;
  float noise_variance_ = 0;
  float position_sigma_ = 0;
  bool is_edge_ = false;
};

}  // namespace reckon::vision
