#include "simulator/camera/plane.hpp"

#include <algorithm>
#include <cmath>

namespace reckon {
namespace {

void add_tap_pair(const float* before, const float* after, float weight, int count, float* __restrict sum) {
  for (int x = 0; x < count; ++x) sum[x] += weight * (before[x] + after[x]);
}

}  // namespace

void blur(const Plane& in, float sigma_px, Plane& out) {
  const int radius = static_cast<int>(std::clamp(2.5F * sigma_px + 0.5F, 1.0F, static_cast<float>(in.width)));
  std::vector<float> weights;
  float total = 0;
  for (int k = 0; k <= radius; ++k) {
    // The middle counts half, because it is added from both sides.
    weights.push_back(k == 0 ? 0.5F : std::exp(-0.5F * static_cast<float>(k * k) / (sigma_px * sigma_px)));
    total += 2 * weights.back();
  }
  for (float& weight : weights) weight /= total;

  std::vector<float> padded(in.width + 2 * radius);
  float* const line = &padded[radius];
  for (int y = 0; y < in.height; ++y) {
    std::fill_n(line, in.width, 0.0F);
    for (int k = 0; k <= radius; ++k) {
      add_tap_pair(in.row(std::max(y - k, 0)), in.row(std::min(y + k, in.height - 1)), weights[k], in.width,
                   line);
    }
    std::fill_n(padded.begin(), radius, line[0]);
    std::fill_n(line + in.width, radius, line[in.width - 1]);
    std::fill_n(out.row(y), in.width, 0.0F);
    for (int k = 0; k <= radius; ++k) add_tap_pair(line - k, line + k, weights[k], in.width, out.row(y));
  }
}

}  // namespace reckon
