#include "app/report/waterfall.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr std::size_t kMostWaterfallRows = 1600;
constexpr std::size_t kMostOutlines = 3000;
constexpr std::size_t kMostCloseUps = 18;
constexpr std::size_t kRecentSwaths = 400;
constexpr std::uint64_t kCloseUpMarginPings = 10;
constexpr double kCloseUpMarginM = 1.5;
/// Times the plain seabed's brightness.
constexpr float kWhite = 3;

std::uint8_t grey_of(float brightness) {
  return static_cast<std::uint8_t>(255 * std::pow(std::clamp(brightness / kWhite, 0.0F, 1.0F), 0.75F));
}

/// Adds a row to one that reaches at least as far.
void add_scaled(const Waterfall::Row& row, Waterfall::Row& wider) {
  wider.pings += row.pings;
  if (row.reach_m == 0) return;
  constexpr double kMiddle = Waterfall::kColumns / 2.0;
  for (std::size_t column = 0; column < Waterfall::kColumns; ++column) {
    const double from = kMiddle + (static_cast<double>(column) + 0.5 - kMiddle) * wider.reach_m / row.reach_m;
    if (from >= 0 && from < Waterfall::kColumns)
      wider.sums[column] += row.sums[static_cast<std::size_t>(from)];
  }
}

Waterfall::Row merged(const Waterfall::Row& one, const Waterfall::Row& other) {
  Waterfall::Row both{std::max(one.reach_m, other.reach_m)};
  add_scaled(one, both);
  add_scaled(other, both);
  return both;
}

Waterfall::Row row_of(const Swath& swath) {
  Waterfall::Row row{.pings = 1};
  for (const GroundLine& line : swath.sides)
    row.reach_m = std::max(row.reach_m, line.cell_m * static_cast<double>(line.cells.size()));
  constexpr std::size_t kHalf = Waterfall::kColumns / 2;
  for (std::size_t side = 0; side < swath.sides.size(); ++side) {
    const GroundLine& line = swath.sides.at(side);
    for (std::size_t k = 0; k < kHalf && !line.cells.empty(); ++k) {
      const double cell = (static_cast<double>(k) + 0.5) / kHalf * row.reach_m / line.cell_m;
      if (cell >= static_cast<double>(line.cells.size())) break;
      row.sums[side == 0 ? kHalf - 1 - k : kHalf + k] =
          std::min(line.cells[static_cast<std::size_t>(cell)], 4 * kWhite);
    }
  }
  return row;
}

}  // namespace

void Waterfall::add(const Swath* swath, const std::vector<Detection>& found) {
  if (swath != nullptr) {
    add_row(*swath);
    if (recent_.size() == kRecentSwaths) recent_.pop_front();
    recent_.push_back(*swath);
  }
  for (const Detection& detection : found) {
    waiting_.push_back(detection);
    if (detections_.size() < kMostOutlines) {
      detections_.push_back(detection);
    } else if (Detection& least = *std::ranges::min_element(detections_, {}, &Detection::sigmas);
               least.sigmas < detection.sigmas) {
      least = detection;
    }
  }
  std::erase_if(waiting_, [&](const Detection& detection) {
    if (swath != nullptr && swath->number < detection.last_ping + kCloseUpMarginPings) return false;
    add_close_up(detection);
    return true;
  });
}

void Waterfall::add_row(const Swath& swath) {
  Row row = row_of(swath);
  reach_m_ = std::max(reach_m_, row.reach_m);
  if (!rows_.empty() && rows_.back().pings < pings_per_row_) {
    rows_.back() = merged(rows_.back(), row);
    return;
  }
  if (rows_.size() == kMostWaterfallRows) {
    for (std::size_t k = 0; k < rows_.size() / 2; ++k) rows_[k] = merged(rows_[2 * k], rows_[2 * k + 1]);
    rows_.resize(rows_.size() / 2);
    pings_per_row_ *= 2;
  }
  rows_.push_back(std::move(row));
}

void Waterfall::add_close_up(const Detection& detection) {
  const auto place = std::ranges::find_if(
      close_ups_, [&](const CloseUp& other) { return other.detection.sigmas < detection.sigmas; });
  if (place - close_ups_.begin() == kMostCloseUps) return;
  CloseUp close_up{detection};
  const double from_m = std::max(detection.near_m - kCloseUpMarginM, 0.0);
  for (const Swath& swath : recent_) {
    const GroundLine& line = swath.sides.at(static_cast<std::size_t>(detection.side));
    if (line.cells.empty() || swath.number + kCloseUpMarginPings < detection.first_ping ||
        swath.number > detection.last_ping + kCloseUpMarginPings)
      continue;
    if (close_up.width == 0)
      close_up.width = static_cast<std::size_t>(
          std::clamp<double>((detection.far_m + kCloseUpMarginM - from_m) / line.cell_m, 1, kColumns));
    const auto first = static_cast<std::size_t>(std::min(from_m / line.cell_m, 1e6));
    for (std::size_t k = first; k < first + close_up.width; ++k)
      close_up.greys.push_back(k < line.cells.size() ? grey_of(line.cells[k]) : 0);
  }
  if (close_up.greys.empty()) return;
  close_ups_.insert(place, std::move(close_up));
  if (close_ups_.size() > kMostCloseUps) close_ups_.pop_back();
}

std::vector<std::uint8_t> Waterfall::greys() const {
  std::vector<std::uint8_t> greys;
  for (const Row& row : rows_) {
    for (const float sum : merged({reach_m_}, row).sums)
      greys.push_back(grey_of(sum / static_cast<float>(row.pings)));
  }
  return greys;
}

}  // namespace reckon
