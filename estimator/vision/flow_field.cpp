#include "estimator/vision/flow_field.hpp"

#include <array>
#include <limits>

#include "estimator/vision/median.hpp"

namespace reckon::vision {
namespace {

cv::Point2f median_shift(const std::vector<cv::Point2f>& shifts) {
  std::vector<float> xs;
  std::vector<float> ys;
  xs.reserve(shifts.size());
  ys.reserve(shifts.size());
  for (const cv::Point2f shift : shifts) {
    xs.push_back(shift.x);
    ys.push_back(shift.y);
  }
  return {median(std::move(xs)), median(std::move(ys))};
}

cv::Matx22f outer(cv::Point2f a, cv::Point2f b) {
  return {a.x * b.x, a.x * b.y, a.y * b.x, a.y * b.y};
}

}  // namespace

FlowField::FlowField(std::vector<Step> steps) : steps_(std::move(steps)) {
  if (steps_.empty()) return;
  std::vector<cv::Point2f> shifts;
  for (const Step& step : steps_) shifts.push_back(step.to - step.from);
  mean_.to = median_shift(shifts);
  constexpr std::size_t kLeastForWarp = 5;
  std::vector<float> weights(steps_.size());
  for (int round = 0; round < 4 && steps_.size() >= kLeastForWarp; ++round) {
    for (std::size_t i = 0; i < steps_.size(); ++i)
      weights[i] = length(steps_[i].to - roughly(steps_[i].from));
    scatter_ = median(weights);
    const float usual = 2 * scatter_ + 0.1F;
    Step sum;
    float total = 0;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const float softness = 1 + weights[i] * weights[i] / (usual * usual);
      weights[i] = 1 / (softness * softness);
      sum = {sum.from + weights[i] * steps_[i].from, sum.to + weights[i] * steps_[i].to};
      total += weights[i];
    }
    mean_ = {sum.from / total, sum.to / total};
    // Steps that lie close together, or on a line, leave the warp at none.
    cv::Matx22f spread = cv::Matx22f::eye() * 400.0F;
    cv::Matx22f moved = spread;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const cv::Point2f from = steps_[i].from - mean_.from;
      spread += outer(from, from * weights[i]);
      moved += outer(steps_[i].to - mean_.to, from * weights[i]);
    }
    warp_ = moved * spread.inv();
  }
}

cv::Point2f FlowField::carry(cv::Point2f spot) const {
  constexpr int kNeighbours = 5;
  if (steps_.size() < kNeighbours) return roughly(spot);
  std::array<std::pair<float, const Step*>, kNeighbours> nearest;
  nearest.fill({std::numeric_limits<float>::infinity(), steps_.data()});
  for (const Step& step : steps_) {
    const float distance = (step.from - spot).dot(step.from - spot);
    if (distance >= nearest.back().first) continue;
    int place = kNeighbours - 1;
    for (; place > 0 && nearest[place - 1].first > distance; --place) nearest[place] = nearest[place - 1];
    nearest[place] = {distance, &step};
  }
  std::vector<cv::Point2f> extras;
  extras.reserve(kNeighbours);
  for (const auto& [distance, step] : nearest) extras.push_back(step->to - roughly(step->from));
  return roughly(spot) + median_shift(extras);
}

}  // namespace reckon::vision
