#include "estimator/surface/description.hpp"

#include <algorithm>
#include <opencv2/core/hal/hal.hpp>

#include "estimator/vision/sampling.hpp"

namespace reckon::surface {
namespace {

constexpr int kGridSide = 16;
constexpr int kGridArea = kGridSide * kGridSide;
constexpr float kGridMiddle = 0.5F * (kGridSide - 1);

using GridValues = std::array<float, kGridArea>;

GridValues bell_of(float sigma) {
  GridValues weights;
  for (int y = 0, i = 0; y < kGridSide; ++y) {
    for (int x = 0; x < kGridSide; ++x) {
      weights[i++] = std::exp(-0.5 * square(std::hypot(x - kGridMiddle, y - kGridMiddle) / sigma));
    }
  }
  return weights;
}

/// On a grid that is scaled and turned with the blob, so every blob costs the same.
struct Gradients {
  Gradients(const Blob& blob, float step_sigmas, float direction_rad) {
    const float c = step_sigmas * blob.sigma_px * std::cos(direction_rad);
    const float s = step_sigmas * blob.sigma_px * std::sin(direction_rad);
    GridValues values;
    GridValues along_x;
    GridValues along_y;
    vision::sample_with_gradients(blob.blurred, {blob.centre, {c, -s, s, c}}, kGridSide, values.data(),
                                  along_x.data(), along_y.data());
    cv::hal::magnitude32f(along_x.data(), along_y.data(), lengths.data(), kGridArea);
    cv::hal::fastAtan32f(along_y.data(), along_x.data(), degrees.data(), kGridArea, true);
  }

  GridValues lengths;
  /// From 0 to 360.
  GridValues degrees;
};

float strongest_direction_rad(const Blob& blob) {
  constexpr int kBins = 32;
  static const GridValues kWeights = bell_of(3);
  const Gradients gradients(blob, 0.7F, 0);
  std::array<float, kBins> bins{};
  for (int i = 0; i < kGridArea; ++i) {
    const float place = gradients.degrees[i] * (kBins / 360.0F);
    const auto bin = static_cast<unsigned>(place);
    const float weight = kWeights[i] * gradients.lengths[i];
    bins[bin % kBins] += weight * (bin + 1 - place);
    bins[(bin + 1) % kBins] += weight * (place - bin);
  }
  const auto at = [&](int bin) { return bins[(bin + kBins) % kBins]; };
  for (int pass = 0; pass < 2; ++pass) {
    std::array<float, kBins> smooth;
    for (int bin = 0; bin < kBins; ++bin) smooth[bin] = at(bin - 1) + 2 * at(bin) + at(bin + 1);
    bins = smooth;
  }
  const int peak = std::ranges::max_element(bins) - bins.begin();
  const float bend = std::max(2 * at(peak) - at(peak - 1) - at(peak + 1), 1e-6F);
  return (peak + 0.5F * (at(peak + 1) - at(peak - 1)) / bend) * (2 * kPi / kBins);
}

/// Of 4 by 4 cells and 8 directions. Each gradient is shared between the nearest two of each.
Eigen::Array<float, 128, 1> histograms_of(const Gradients& gradients) {
  constexpr int kCells = 4;
  constexpr int kDirections = 8;
  using Bins = Eigen::Array<float, kDirections, 1>;
  static const GridValues kWeights = bell_of(0.5F * kGridSide);
  const auto share = [](int sample, int cell) {
    return std::max(0.0F, 1 - std::abs((sample - kGridMiddle) * kCells / kGridSide + 1.5F - cell));
  };
  const Bins directions = Bins::LinSpaced(0, kDirections - 1);
  Eigen::Array<float, 128, 1> histograms = Eigen::Array<float, 128, 1>::Zero();
  for (int y = 0, i = 0; y < kGridSide; ++y) {
    Eigen::Array<float, kCells * kDirections, 1> row = decltype(row)::Zero();
#pragma GCC unroll 16
    for (int x = 0; x < kGridSide; ++x, ++i) {
      const Bins apart = (directions - gradients.degrees[i] * (kDirections / 360.0F)).abs();
      const Bins bins = (1 - apart.min(kDirections - apart)).max(0) * (kWeights[i] * gradients.lengths[i]);
#pragma GCC unroll 4
      for (Eigen::Index cell = 0; cell < kCells; ++cell) {
        if (share(x, cell) > 0) row.segment<kDirections>(cell * kDirections) += share(x, cell) * bins;
      }
    }
    for (Eigen::Index cell = 0; cell < kCells; ++cell) {
      histograms.segment<kCells * kDirections>(cell * row.size()) += share(y, cell) * row;
    }
  }
  return histograms;
}

}  // namespace

SiftDescriptor describe(const Blob& blob) {
  constexpr float kLargestShare = 0.2F;
  auto bins = histograms_of(Gradients(blob, 0.9F, strongest_direction_rad(blob)));
  bins = bins.min(kLargestShare * std::sqrt(bins.square().sum()));
  bins = ((bins / (bins.sum() + 1e-6F)).sqrt() * 512 + 0.5F).min(255);
  SiftDescriptor descriptor;
  std::copy(bins.begin(), bins.end(), descriptor.begin());
  return descriptor;
}

}  // namespace reckon::surface
