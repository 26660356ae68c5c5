#include "estimator/surface/patch_matches.hpp"

#include "estimator/surface/outliers.hpp"
#include "estimator/surface/patch.hpp"

namespace reckon::surface {
namespace {

struct SearchStrip {
  vision::Placement in_first;
  vision::Placement in_second;
  int reach = 0;
};

std::optional<SearchStrip> strip_of(const StereoPair& pair, const StereoMatch& guess, double spread_px) {
  constexpr int kMarginPx = 6;
  const EpipolarLine line = pair.line_of(guess.point);
  const double one_pixel = 1 / pair.disparity_px(1);
  const auto middle = pair.second.project(line.direction(guess.inverse_depth, guess.offset_px));
  const auto next = pair.second.project(line.direction(guess.inverse_depth + one_pixel, guess.offset_px));
  const auto level = pair.second.transfer(pair.first, guess.point, pair.R_second_first,
                                          pair.translation * guess.inverse_depth);
  if (!middle || !next || !level) return std::nullopt;
  const float pace = vision::length(*next - *middle);
  // Towards the epipole there is no parallax.
  if (pace < 0.1F) return std::nullopt;
  const cv::Point2f along = (*next - *middle) / pace;
  const cv::Matx22f axes(along.x, -along.y, along.y, along.x);
  const double reach = std::min<double>(spread_px * pace + kMarginPx, Patch::kLongestReach);
  return SearchStrip{{guess.spot, level->warp.inv() * axes}, {*middle, axes}, static_cast<int>(reach)};
}

bool holds_patch(const cv::Mat1f& image, cv::Point2f spot) {
  // The window gives what lies further out little weight.
  constexpr float kEdge = 6;
  return cv::Rect2f(kEdge, kEdge, image.cols - 1 - 2 * kEdge, image.rows - 1 - 2 * kEdge).contains(spot);
}

}  // namespace

std::vector<StereoMatch> match_patches(const StereoPair& pair, const cv::Mat1f& first,
                                       const cv::Mat1f& second, const std::vector<Keypoint>& keypoints,
                                       const std::vector<StereoMatch>& seeds, const EpipolarBand& band) {
  constexpr int kGuides = 6;
  constexpr double kLeastDisparityPx = 1;
  std::vector<StereoMatch> matches;
  for (int i = 0; i < std::ssize(keypoints); ++i) {
    const cv::Point2f spot = keypoints[i].spot;
    const auto point = pair.first.to_point(spot);
    if (!point || !holds_patch(first, spot)) continue;
    const auto [far, near] = std::ranges::minmax(inverse_depths_around(seeds, spot, kGuides));
    const StereoMatch guess{i, spot, *point, (far + near) / 2, band.middle_px(spot)};
    const auto strip = strip_of(pair, guess, pair.disparity_px(near - far) / 2);
    if (!strip) continue;

    const Patch patch(first, strip->in_first);
    const auto roughly = patch.search(second, strip->in_second, strip->reach);
    const auto found = roughly ? patch.align(second, *roughly) : std::nullopt;
    const auto there = found && holds_patch(second, *found) ? pair.second.to_point(*found) : std::nullopt;
    if (!there) continue;
    const EpipolarLine line = pair.line_of(*point);
    const StereoMatch match{i, spot, *point, line.inverse_depth(*there), line.offset_px(*there)};
    if (pair.disparity_px(match.inverse_depth) > kLeastDisparityPx) matches.push_back(match);
  }
  return matches;
}

}  // namespace reckon::surface
