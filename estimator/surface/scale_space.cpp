#include "estimator/surface/scale_space.hpp"

#include <array>
#include <opencv2/core/hal/intrin.hpp>
#include <opencv2/imgproc.hpp>
#include <optional>

namespace reckon::surface {
namespace {

constexpr int kLevels = 3;
constexpr float kFirstSigmaPx = 1.1F;
constexpr int kBorderPx = 4;
/// In grey levels.
constexpr float kLeastStrength = 2;

using Differences = std::array<cv::Mat1f, kLevels + 2>;

float sigma_at(float level) {
  return kFirstSigmaPx * std::exp2(level / kLevels);
}

cv::Mat1f blur_on(const cv::Mat1f& image, float from_sigma, float to_sigma) {
  const float sigma = std::sqrt(to_sigma * to_sigma - from_sigma * from_sigma);
  const int side = 2 * cvCeil(3 * sigma) + 1;
  cv::Mat1f blurred;
  cv::GaussianBlur(image, blurred, {side, side}, sigma);
  return blurred;
}

/// A bit for each of the four pixels from x on that is strong, and the extreme of its 26 neighbours.
int extrema_at(const Differences& differences, int level, int y, int x) {
  const cv::v_float32x4 value = cv::v_load(&differences[level](y, x));
  cv::v_float32x4 highest = cv::v_setall_f32(kLeastStrength);
  cv::v_float32x4 lowest = cv::v_setall_f32(-kLeastStrength);
  int found = 0;
  for (const int other : {level, level - 1, level + 1}) {
    for (int row = y - 1; row <= y + 1; ++row) {
      const float* at = &differences[other](row, x);
      const cv::v_float32x4 left = cv::v_load(at - 1);
      const cv::v_float32x4 middle = cv::v_load(at);
      const cv::v_float32x4 right = cv::v_load(at + 1);
      highest = cv::v_max(cv::v_max(highest, left), cv::v_max(middle, right));
      lowest = cv::v_min(cv::v_min(lowest, left), cv::v_min(middle, right));
    }
    found = cv::v_signmask((value >= highest) | (value <= lowest));
    if (found == 0) break;
  }
  return found;
}

/// The top of the parabola through a sample and its neighbours. Nothing for an edge, which has no place.
std::optional<Blob> locate_blob(const Differences& differences, int level, int y, int x) {
  constexpr float kLargestCurvatureRatio = 10;
  const auto at = [&](const cv::Vec3i& step) {
    return differences[level + step[2]](y + step[1], x + step[0]);
  };
  const std::array<cv::Vec3i, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  cv::Vec3f slope;
  cv::Matx33f H;
  for (int i = 0; i < 3; ++i) {
    const cv::Vec3i& a = axes[i];
    slope[i] = (at(a) - at(-a)) / 2;
    H(i, i) = at(a) + at(-a) - 2 * at({});
    for (int j = 0; j < i; ++j) {
      const cv::Vec3i& b = axes[j];
      H(i, j) = H(j, i) = (at(a + b) + at(-a - b) - at(a - b) - at(b - a)) / 4;
    }
  }
  const float trace = H(0, 0) + H(1, 1);
  const float determinant = H(0, 0) * H(1, 1) - H(0, 1) * H(0, 1);
  if (trace * trace >= determinant * (kLargestCurvatureRatio + 2 + 1 / kLargestCurvatureRatio)) {
    return std::nullopt;
  }
  const cv::Vec3f step = -H.solve(slope, cv::DECOMP_LU);
  if (!(cv::norm(step, cv::NORM_INF) < 1)) return std::nullopt;
  return Blob{.centre = {x + step[0], y + step[1]},
              .sigma_px = sigma_at(level + step[2]),
              .strength = std::abs(at({}) + slope.dot(step) / 2)};
}

/// Returns the next octave's first image.
cv::Mat1f search_octave(const cv::Mat1f& first, float pixel, std::vector<Blob>& blobs) {
  std::array<cv::Mat1f, kLevels + 3> blurred{first};
  Differences differences;
  for (int level = 0; level < kLevels + 2; ++level) {
    blurred[level + 1] = blur_on(blurred[level], sigma_at(level), sigma_at(level + 1));
    cv::subtract(blurred[level + 1], blurred[level], differences[level]);
  }
  for (int level = 1; level <= kLevels; ++level) {
    for (int y = kBorderPx; y < first.rows - kBorderPx; ++y) {
      for (int x = kBorderPx; x + 4 <= first.cols - kBorderPx; x += 4) {
        for (int found = extrema_at(differences, level, y, x), lane = 0; found != 0; found >>= 1, ++lane) {
          auto blob = (found & 1) != 0 ? locate_blob(differences, level, y, x + lane) : std::nullopt;
          if (!blob) continue;
          blob->blurred = blurred[level];
          blob->pixel = pixel;
          blobs.push_back(*std::move(blob));
        }
      }
    }
  }
  cv::Mat1f next(first.rows / 2, first.cols / 2);
  for (int y = 0; y < next.rows; ++y) {
    for (int x = 0; x < next.cols; ++x) next(y, x) = blurred[kLevels](2 * y, 2 * x);
  }
  return next;
}

}  // namespace

std::vector<Blob> find_blobs(const cv::Mat1b& image) {
  constexpr int kLeastSide = 16;
  constexpr float kLensSigmaPx = 0.5F;
  // A small image has too few blobs without its finest ones.
  constexpr std::size_t kLargestDoubled = 40'000;
  cv::Mat1f octave(image);
  float pixel = 1;
  float sigma = kLensSigmaPx;
  if (image.total() <= kLargestDoubled) {
    cv::pyrUp(cv::Mat1f(image), octave);
    pixel = 0.5F;
    sigma = 1;
  }
  octave = blur_on(octave, sigma, kFirstSigmaPx);
  std::vector<Blob> blobs;
  for (; std::min(octave.rows, octave.cols) >= kLeastSide; pixel *= 2) {
    octave = search_octave(octave, pixel, blobs);
  }
  return blobs;
}

}  // namespace reckon::surface
