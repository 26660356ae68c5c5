#include "estimator/vision/optical_flow.hpp"

#include "estimator/vision/sample_sums.hpp"

namespace reckon::vision {
namespace {

constexpr float kBlankEnergy = 1e-3F;

std::optional<cv::Point2f> flow_down(const Pyramid& from, const Pyramid& to, cv::Point2f spot,
                                     Placement guess, Levels levels) {
  // A level that fails is passed over: the next may have texture that it lacks.
  for (int level = levels.top; level > levels.bottom; --level) {
    guess.centre = FlowWindow(from, level, spot, guess.warp).descend(to, guess.centre).value_or(guess.centre);
  }
  return FlowWindow(from, levels.bottom, spot, guess.warp).descend(to, guess.centre);
}

}  // namespace

FlowWindow::FlowWindow(const Pyramid& from, int level, cv::Point2f spot, const cv::Matx22f& warp)
    : level_(level), scale_(1 << level) {
  constexpr float kNegligibleWarp = 0.05F;
  const cv::Matx22f upright = cv::Matx22f::eye();
  const cv::Matx22f change = warp - upright;
  const bool warped = change.dot(change) > kNegligibleWarp * kNegligibleWarp;
  sample_with_gradients(from.level(level), {spot / scale_, warped ? warp.inv() : upright}, kSide,
                        values_.data(), along_x_.data(), along_y_.data());
  for (Samples* samples : {&values_, &along_x_, &along_y_}) remove_mean(*samples);
  energy_ = inner(values_, values_);
}

float FlowWindow::likeness(const Pyramid& to, cv::Point2f spot) const {
  Samples seen;
  sample_upright(to.level(level_), spot / scale_, {kSide, kSide}, seen.data());
  remove_mean(seen);
  return inner(seen, values_) / std::sqrt(inner(seen, seen) * energy_ + kBlankEnergy);
}

std::optional<cv::Point2f> FlowWindow::descend(const Pyramid& to, cv::Point2f start) const {
  constexpr int kMostSteps = 10;
  constexpr float kSettled = 0.08F;
  if (energy_ < kBlankEnergy) return std::nullopt;
  const float xx = inner(along_x_, along_x_);
  const float xy = inner(along_x_, along_y_);
  const float yy = inner(along_y_, along_y_);
  // Keeps a window on an edge from sliding along it.
  const float damping = 0.01F * (xx + yy);
  const cv::Matx22f inverse = cv::Matx22f(xx + damping, xy, xy, yy + damping).inv();
  const cv::Point2f own(inner(along_x_, values_), inner(along_y_, values_));
  cv::Point2f spot = start;
  for (int count = 0; count < kMostSteps; ++count) {
    Samples seen;
    sample_upright(to.level(level_), spot / scale_, {kSide, kSide}, seen.data());
    remove_mean(seen);
    const float energy = inner(seen, seen);
    if (energy < kBlankEnergy) return std::nullopt;
    const cv::Point2f pull(inner(along_x_, seen), inner(along_y_, seen));
    const cv::Point2f step = inverse * (own - pull * std::sqrt(energy_ / energy));
    spot += step * scale_;
    if (!(length(spot - start) < 0.6F * kSide * scale_)) return std::nullopt;
    if (length(step) < kSettled) break;
  }
  return spot;
}

cv::Point2f FlowWindow::search(const Pyramid& to) const {
  const cv::Mat1f& image = to.level(level_);
  float best = 0;
  cv::Point2f corner;
  for (int y = 0; y + kSide <= image.rows; ++y) {
    for (int x = 0; x + kSide + 3 <= image.cols; x += 4) {
      // Four windows side by side. The pyramid has left them little mean to take out.
      cv::v_float32x4 product = cv::v_setzero_f32();
      cv::v_float32x4 energy = cv::v_setall_f32(kBlankEnergy);
      for (int row = 0; row < kSide; ++row) {
        const float* pixels = &image(y + row, x);
#pragma GCC unroll 8
        for (int column = 0; column < kSide; ++column) {
          const cv::v_float32x4 seen = cv::v_load(pixels + column);
          product += seen * cv::v_setall_f32(values_[row * kSide + column]);
          energy += seen * seen;
        }
      }
      std::array<float, 4> scores;
      cv::v_store(scores.data(), product / cv::v_sqrt(energy));
      for (int i = 0; i < 4; ++i) {
        if (scores[i] <= best) continue;
        best = scores[i];
        corner = cv::Point2f(x + i, y);
      }
    }
  }
  return (corner + cv::Point2f(kSide - 1, kSide - 1) * 0.5F) * scale_;
}

std::optional<cv::Point2f> flow_there_and_back(const Pyramid& from, const Pyramid& to, cv::Point2f spot,
                                               const Placement& guess, Levels levels) {
  const float largest_gap_px = 0.5F * (1 << levels.bottom);
  const auto there = flow_down(from, to, spot, guess, levels);
  if (!there) return std::nullopt;
  // The way back starts as far from its goal as the way there did.
  const cv::Matx22f unwarp = guess.warp.inv();
  const auto back = flow_down(to, from, *there, {spot + unwarp * (*there - guess.centre), unwarp}, levels);
  return back && length(*back - spot) < largest_gap_px ? there : std::nullopt;
}

}  // namespace reckon::vision
