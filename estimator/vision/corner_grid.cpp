#include "estimator/vision/corner_grid.hpp"

#include <algorithm>

#include "estimator/vision/anchor.hpp"

namespace reckon::vision {
namespace {

/// Gradients are summed over blocks of two by two pixels of the level above the anchors', and a corner's
/// window is three blocks wide. No finer position is needed: a feature is wherever its anchor is cut.
constexpr int kBlockSamples = 4;
/// The first block whose anchor lies inside the image.
constexpr int kMarginBlocks = Anchor::kSide / 2 / kBlockSamples + 1;

/// More contrast than this makes a corner no better: the starkest are often outlines against a background.
constexpr float kAmpleStrength = 20;

/// The mean of gx², gx gy and gy².
cv::Vec3f block_tensor(const cv::Mat1f& half, int block_x, int block_y) {
  cv::Vec3f sum;
  for (int y = 2 * block_y; y < 2 * block_y + 2; ++y) {
    const float* row = half[y];
    for (int x = 2 * block_x; x < 2 * block_x + 2; ++x) {
      const float gx = row[x + 1] - row[x - 1];
      const float gy = row[x + half.cols] - row[x - half.cols];
      sum[0] += gx * gx;
      sum[1] += gx * gy;
      sum[2] += gy * gy;
    }
  }
  return sum * (1.0F / 16);
}

int cell_side(cv::Size image, int max_features, int block_px) {
  // More cells than features, since some of the image is usually dark or bare.
  constexpr double kCellsPerFeature = 1.8;
  const double side = std::sqrt(image.area() / (kCellsPerFeature * std::max(max_features, 1)));
  return block_px * std::max(2, cvRound(side / block_px));
}

}  // namespace

CornerGrid::CornerGrid(cv::Size image, int max_features, int level)
    : level_(level),
      block_px_(kBlockSamples << level),
      cell_px_(cell_side(image, max_features, block_px_)),
      cells_((image.width - 1) / cell_px_ + 1, (image.height - 1) / cell_px_ + 1) {}

cv::Point CornerGrid::cell_of(cv::Point2f spot) const {
  return {std::clamp(static_cast<int>(spot.x) / cell_px_, 0, cells_.width - 1),
          std::clamp(static_cast<int>(spot.y) / cell_px_, 0, cells_.height - 1)};
}

std::vector<CornerGrid::Corner> CornerGrid::corners_in(const cv::Mat1f& half, cv::Point cell) const {
  constexpr std::size_t kCornersPerCell = 3;
  const int side = cell_px_ / block_px_;
  const cv::Rect inside(kMarginBlocks, kMarginBlocks, half.cols / 2 - 2 * kMarginBlocks,
                        half.rows / 2 - 2 * kMarginBlocks);
  const cv::Rect blocks = cv::Rect(cell * side, cv::Size(side, side)) & inside;
  if (blocks.empty()) return {};
  const int stride = blocks.width + 2;
  std::vector<cv::Vec3f> tensors(static_cast<std::size_t>(stride) * (blocks.height + 2));
  for (int y = blocks.y - 1, i = 0; y <= blocks.br().y; ++y) {
    for (int x = blocks.x - 1; x <= blocks.br().x; ++x) tensors[i++] = block_tensor(half, x, y);
  }
  std::vector<Corner> all;
  all.reserve(blocks.area());
  for (int y = 0; y < blocks.height; ++y) {
    for (int x = 0; x < blocks.width; ++x) {
      const auto window = [&](int part) {
        const auto row = [&](int i) {
          return tensors[i][part] + 2 * tensors[i + 1][part] + tensors[i + 2][part];
        };
        const int first = y * stride + x;
        return (row(first) + 2 * row(first + stride) + row(first + 2 * stride)) / 16;
      };
      const float xx = window(0);
      const float yy = window(2);
      // Half-way between pixels, so that the anchor's samples fall on them.
      const cv::Point2f spot =
          (cv::Point2f(blocks.x + x, blocks.y + y) + cv::Point2f(1.5F, 1.5F) / kBlockSamples) * block_px_;
      const float spread = length({(xx - yy) / 2, window(1)});
      const float least = (xx + yy) / 2 - spread;
      const float roundness = least / (least + 2 * spread + 1e-9F);
      all.push_back({spot, least, roundness * least / (least + kAmpleStrength)});
    }
  }
  std::vector<Corner> best;
  while (!all.empty() && best.size() < kCornersPerCell) {
    best.push_back(*std::ranges::max_element(all, {}, &Corner::worth));
    std::erase_if(all, [&](const Corner& corner) {
      const cv::Point2f gap = corner.spot - best.back().spot;
      return gap.dot(gap) < 9 * block_px_ * block_px_;
    });
  }
  return best;
}

void CornerGrid::fill(const TrackedImage& image, const Pyramid& pyramid,
                      std::span<const cv::Point2f> features, int wanted, const Taker& take) const {
  // In units of the noise's variance. Noise alone reaches about half of it, somewhere in an image.
  const float least_strength = 6 * kNoiseShares[level_ + 1].gradient;
  std::vector<cv::Point2f> taken(features.begin(), features.end());
  // With a rim, so that each cell has eight around it.
  cv::Mat1i counts(cells_.height + 2, cells_.width + 2, 0);
  const auto count = [&](cv::Point cell) -> int& { return counts(cell.y + 1, cell.x + 1); };
  for (const cv::Point2f spot : taken) ++count(cell_of(spot));
  const auto merit = [&](const Corner& corner) {
    const cv::Point cell = cell_of(corner.spot);
    int around = 0;
    for (int i = 0; i < 9; ++i) around += count(cell + cv::Point(i % 3 - 1, i / 3 - 1));
    return corner.worth / (1 << std::min(around, 12));
  };

  struct Offer {
    Corner corner;
    float merit;
  };
  std::vector<Offer> offers;
  for (int y = 0; y < cells_.height; ++y) {
    for (int x = 0; x < cells_.width; ++x) {
      if (count({x, y}) > 0) continue;
      for (const Corner& corner : corners_in(pyramid.level(level_ + 1), {x, y}))
        offers.push_back({corner, merit(corner)});
    }
  }
  std::ranges::make_heap(offers, {}, &Offer::merit);
  while (wanted > 0 && !offers.empty()) {
    std::ranges::pop_heap(offers, {}, &Offer::merit);
    const Corner corner = offers.back().corner;
    // Its merit has fallen if corners around it were taken meanwhile.
    if (const float now = merit(corner); now < offers.back().merit) {
      offers.back().merit = now;
      std::ranges::push_heap(offers, {}, &Offer::merit);
      continue;
    }
    offers.pop_back();
    if (count(cell_of(corner.spot)) > 0) continue;
    const float noise = image.noise_at(corner.spot, level_);
    const auto near = [&](cv::Point2f other) { return length(other - corner.spot) < spacing(); };
    if (corner.strength < least_strength * noise * noise || std::ranges::any_of(taken, near)) continue;
    if (!take(corner.spot)) continue;
    taken.push_back(corner.spot);
    ++count(cell_of(corner.spot));
    --wanted;
  }
}

}  // namespace reckon::vision
