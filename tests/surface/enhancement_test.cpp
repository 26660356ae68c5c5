#include "estimator/surface/enhancement.hpp"

#include <doctest/doctest.h>

#include <opencv2/calib3d.hpp>

#include "estimator/surface/descriptor_distances.hpp"
#include "estimator/surface/keypoints.hpp"
#include "estimator/vision/frame_pixels.hpp"
#include "support/files.hpp"
#include "surface/surface_sources.hpp"

namespace reckon::test {
namespace {

/// A dim image has few blobs above any fixed threshold, so a mere stretch of its range is compared too.
enum class Treatment : std::uint8_t { plain, stretched, enhanced };

Frame treated(Frame frame, Treatment treatment) {
  if (treatment == Treatment::stretched) cv::normalize(frame.buffer, frame.buffer, 0, 255, cv::NORM_MINMAX);
  return frame;
}

/// One camera's keypoints, with their spots in place of positions.
using Spots = std::vector<SurfacePoint>;

Spots spots_of(const fs::path& file, Treatment treatment) {
  cv::Mat1f grey;
  vision::shrink_to_grey(treated(read_frame(file), treatment), 1, grey);
  const cv::Mat1b image = treatment == Treatment::enhanced ? surface::enhance(grey) : cv::Mat1b(grey);
  Spots spots;
  for (const auto& keypoint : surface::find_keypoints(image, 2000)) {
    spots.push_back({.position_m = {keypoint.spot.x, keypoint.spot.y, 0}, .descriptor = keypoint.descriptor});
  }
  return spots;
}

/// With no calibration, those that one affine map explains. What does not move is the camera's own pattern.
int verified_matches(const Spots& known, const Spots& seen) {
  constexpr double kTolerancePx = 5;
  std::vector<cv::Point2f> from;
  std::vector<cv::Point2f> to;
  for (const auto& match : surface::mutual_matches(known, seen, 0.9)) {
    const Eigen::Vector3f& a = known[match.known].position_m;
    const Eigen::Vector3f& b = seen[match.seen].position_m;
    if ((a - b).norm() < kTolerancePx) continue;
    from.emplace_back(a.x(), a.y());
    to.emplace_back(b.x(), b.y());
  }
  if (from.size() < 4) return 0;
  std::vector<std::uint8_t> inliers;
  cv::estimateAffine2D(from, to, inliers, cv::RANSAC, kTolerancePx);
  return cv::countNonZero(inliers);
}

std::vector<std::vector<fs::path>> skerki_lines() {
  std::vector<fs::path> files(fs::directory_iterator(shared_folder() / "data/skerki"), {});
  std::ranges::sort(files);
  std::vector<std::vector<fs::path>> lines;
  int before = 0;
  for (const fs::path& file : files) {
    // A name ends in the frame's number, and the turns' frames are left out.
    const int number = std::stoi(file.stem().extension().string().substr(1));
    if (number != before + 1) lines.emplace_back();
    lines.back().push_back(file);
    before = number;
  }
  return lines;
}

struct Yield {
  int features = 0;
  int matches = 0;
};

void check_gain(const std::function<Yield(Treatment)>& yield_of) {
  const Yield plain = yield_of(Treatment::plain);
  const Yield stretched = yield_of(Treatment::stretched);
  const Yield enhanced = yield_of(Treatment::enhanced);
  MESSAGE("plain, stretched and enhanced: ", plain.features, ", ", stretched.features, " and ",
          enhanced.features, " features; ", plain.matches, ", ", stretched.matches, " and ", enhanced.matches,
          " verified matches");
  CHECK(enhanced.matches > 2 * plain.matches);
  CHECK(enhanced.matches > 1.2 * stretched.matches);
}

}  // namespace

TEST_CASE("enhancement gives the dim side of an image the contrast of the bright one") {
  cv::Mat1f grey(240, 320);
  for (int y = 0; y < grey.rows; ++y) {
    for (int x = 0; x < grey.cols; ++x)
      grey(y, x) = 20 * std::exp2(x / 100.0) * (1 + 0.1 * std::sin(y / 2.0));
  }
  const cv::Mat1b even = surface::enhance(grey);
  std::array<cv::Scalar, 2> means;
  std::array<cv::Scalar, 2> sigmas;
  cv::meanStdDev(even.colRange(40, 80), means[0], sigmas[0]);
  cv::meanStdDev(even.colRange(240, 280), means[1], sigmas[1]);
  CHECK(std::abs(means[0][0] - means[1][0]) < 10);
  CHECK(sigmas[0][0] > 0.75 * sigmas[1][0]);
  CHECK(sigmas[0][0] > 20);
}

TEST_CASE("enhancement multiplies haltbrekken's registered matches") {
  if (!has_shared_data()) return;
  check_gain([](Treatment treatment) {
    Settings settings;
    settings.enhance_images = treatment == Treatment::enhanced;
    RecordedPairs pairs(shared_folder() / "data/dives/haltbrekken", settings);
    Yield yield;
    LocalSurface known;
    for (int frame = 14; frame <= sweep_size(15, 42); ++frame) {
      LocalSurface seen = pairs.maker().make(treated(pairs.frame(0, frame), treatment),
                                             treated(pairs.frame(1, frame), treatment));
      yield.features += seen.points.size();
      yield.matches += register_surfaces(known, seen).value_or(Registration{}).inliers;
      known = std::move(seen);
    }
    return yield;
  });
}

TEST_CASE("enhancement adds to skerki's matches along its track lines") {
  if (!has_shared_data()) return;
  check_gain([](Treatment treatment) {
    Yield yield;
    for (const auto& line : skerki_lines()) {
      Spots known;
      for (const fs::path& file : std::span(line).first(sweep_size(2, line.size()))) {
        Spots seen = spots_of(file, treatment);
        yield.features += seen.size();
        yield.matches += verified_matches(known, seen);
        known = std::move(seen);
      }
    }
    return yield;
  });
}

TEST_CASE("skerki's adjacent track lines match, and the outer two do not") {
  if (!has_shared_data()) return;
  const auto lines = skerki_lines();
  REQUIRE(lines.size() == 4);
  const auto best_across = [&](int from, int to, Treatment treatment) {
    const Spots middle = spots_of(lines[from][lines[from].size() / 2], treatment);
    int best = 0;
    for (const fs::path& file : lines[to]) {
      best = std::max(best, verified_matches(middle, spots_of(file, treatment)));
    }
    MESSAGE("lines ", from, " and ", to,
            std::string(treatment == Treatment::plain ? ", plain: " : ", enhanced: "), best, " matches");
    return best;
  };
  for (int line = sweep_size(2, 0); line < 3; ++line) {
    const int matches = best_across(line, line + 1, Treatment::enhanced);
    CHECK(matches >= 20);
    if (sweep_size(0, 1) == 1) CHECK(matches > best_across(line, line + 1, Treatment::plain));
  }
  CHECK(best_across(0, 3, Treatment::enhanced) < 10);
}

}  // namespace reckon::test
