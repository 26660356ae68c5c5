#include "estimator/sidescan/swath.hpp"

#include <algorithm>
#include <numeric>

namespace reckon {
namespace {

constexpr std::size_t kFewGroundCells = 256;
constexpr std::size_t kMostGroundCells = 768;
constexpr std::uint64_t kGainMemoryPings = 24;
constexpr std::uint64_t kGainSettlingPings = 6;
/// A wreck's shadow can last for hundreds of pings, and is not to become the seabed.
constexpr float kDeepShadow = 0.45F;
constexpr float kShadowWeight = 0.05F;
constexpr float kLeastBrightness = 1e-30F;

/// How much brighter than usual a whole ping is. Shadows may cover half of it.
float common_gain(std::vector<float> ratios) {
  const auto upper = ratios.begin() + std::ssize(ratios) * 7 / 10;
  std::ranges::nth_element(ratios, upper);
  float sum = 0;
  float count = 0;
  for (const float ratio : ratios) {
    if (ratio < 0.5F * *upper || ratio > 1.5F * *upper) continue;
    sum += ratio;
    ++count;
  }
  return std::clamp(sum / std::max(count, 1.0F), 1e-3F, 1e3F);
}

}  // namespace

std::vector<float> box_mean(const std::vector<float>& cells, std::size_t reach) {
  std::vector<double> sums(cells.size() + 1);
  std::inclusive_scan(cells.begin(), cells.end(), sums.begin() + 1, std::plus(), 0.0);
  std::vector<float> means(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const std::size_t from = k - std::min(k, reach);
    const std::size_t to = std::min(k + reach + 1, cells.size());
    means[k] = static_cast<float>((sums[to] - sums[from]) / static_cast<double>(to - from));
  }
  return means;
}

GroundLine to_ground(const EchoLine& line, double altitude_m) {
  const std::size_t count = line.samples.size();
  if (count == 0 || altitude_m >= line.range_m) return {};
  const std::size_t most_cells = std::clamp(count / 2, std::min(count, kFewGroundCells), kMostGroundCells);
  GroundLine ground{line.range_m / static_cast<double>(most_cells)};
  std::vector<double> sums(count + 1);
  std::inclusive_scan(line.samples.begin(), line.samples.end(), sums.begin() + 1, std::plus(), 0.0);
  const auto sample_at = [&](std::size_t edge) {
    const double ground_m = static_cast<double>(edge) * ground.cell_m;
    return std::sqrt(ground_m * ground_m + altitude_m * altitude_m) / line.range_m *
           static_cast<double>(count);
  };
  const auto sum_until = [&](double sample) {
    const std::size_t whole = std::min(static_cast<std::size_t>(sample), count - 1);
    return sums[whole] + (sample - static_cast<double>(whole)) * line.samples[whole];
  };
  ground.cells.reserve(most_cells);
  for (double from = sample_at(0);;) {
    const double to = sample_at(ground.cells.size() + 1);
    if (!(to > from) || to > static_cast<double>(count) || ground.cells.size() == most_cells) return ground;
    ground.cells.push_back(static_cast<float>(line.scale * (sum_until(to) - sum_until(from)) / (to - from)));
    from = to;
  }
}

void GainNormaliser::normalise(std::vector<float>& cells) {
  if (cells.empty()) return;
  const std::size_t reach = std::max<std::size_t>(cells.size() / 64, 3);
  if (means_.empty()) means_ = box_mean(cells, reach);
  if (means_.size() < cells.size()) means_.resize(cells.size(), box_mean(means_, reach).back());
  means_.resize(cells.size());
  std::vector<float> seabed = box_mean(box_mean(means_, reach), reach);
  // A stretch that was blank has to be able to come back.
  const float darkest = std::max(1e-3F * std::ranges::max(seabed), kLeastBrightness);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    seabed[k] = std::max(seabed[k], darkest);
    cells[k] = std::min(cells[k] / seabed[k], 1e6F);
  }
  const std::vector<float> ratios = box_mean(cells, 3);
  const float gain = common_gain(ratios);
  const float rate = 1 / static_cast<float>(std::min(++pings_, kGainMemoryPings));
  for (std::size_t k = 0; k < cells.size(); ++k) {
    cells[k] /= gain;
    const float ratio = ratios[k] / gain;
    const float weight = ratio < kDeepShadow && is_settled() ? kShadowWeight : 1;
    // The common gain is taken over at once: the next ping's is more like this one's than like the mean.
    means_[k] = gain * (means_[k] + rate * weight * (std::min(ratio, 2.0F) * seabed[k] - means_[k]));
  }
  if (gain <= 1e-3F || gain >= 1e3F) *this = {};
}

bool GainNormaliser::is_settled() const {
  return pings_ >= kGainSettlingPings;
}

}  // namespace reckon
