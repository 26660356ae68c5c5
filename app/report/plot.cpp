#include "app/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace reckon {
namespace {

constexpr double kWidthPx = 860;
constexpr double kLeftPx = 90;
constexpr double kRightPx = 20;
constexpr double kTopPx = 8;
constexpr double kBottomPx = 42;
constexpr double kLeastBoxPx = 1.5;
constexpr std::size_t kMaxRowLabelBytes = 12;

/// Round numbers within a range, about `count` of them.
std::vector<double> tick_values(const Interval& range, double count) {
  const auto [low, high] = std::minmax(range.low, range.high);
  const double rough = (high - low) / count;
  double step = std::pow(10, std::floor(std::log10(rough)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step * 1.5 < rough ? factor : 1;
  std::vector<double> ticks;
  const double first = std::ceil(low / step);
  for (int k = 0; k < 30 && (first + k) * step <= high; ++k) ticks.push_back((first + k) * step + 0.0);
  return ticks;
}

}  // namespace

std::string escape_html(std::string_view text) {
  std::string out;
  for (const char c : text) {
    const bool special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    out += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return out;
}

void Interval::include(double value) {
  if (!std::isfinite(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

Interval Interval::padded(double least_span) const {
  const double middle = low <= high ? (low + high) / 2 : 0;
  const double half = 0.55 * std::max({span(), least_span, 1e-9 * std::abs(middle)});
  return {middle - half, middle + half};
}

Plot::Plot(Axis x, Axis y, double height_px) : x_(std::move(x)), y_(std::move(y)), height_px_(height_px) {}

Plot Plot::to_scale(Axis x, Axis y, double height_px) {
  const double per_px = std::max(x.range.span() / kWidthPx, y.range.span() / height_px);
  const auto widen = [](Interval& range, double span) {
    range = {(range.low + range.high - span) / 2, (range.low + range.high + span) / 2};
  };
  widen(x.range, per_px * kWidthPx);
  widen(y.range, per_px * height_px);
  return {std::move(x), std::move(y), height_px};
}

double Plot::to_px_x(double x) const {
  return (x - x_.range.low) / x_.range.span() * kWidthPx;
}

double Plot::to_px_y(double y) const {
  return (y_.range.high - y) / y_.range.span() * height_px_;
}

std::string Plot::coordinates(const std::vector<PlotPoint>& points) const {
  constexpr double kFarPx = 1e6;
  std::string text;
  for (const auto& [x, y] : points) {
    if (!std::isfinite(x) || !std::isfinite(y)) continue;
    text += fmt::format("{:.1f},{:.1f} ", std::clamp(to_px_x(x), -kFarPx, kFarPx),
                        std::clamp(to_px_y(y), -kFarPx, kFarPx));
  }
  return text;
}

void Plot::dots(const std::vector<PlotPoint>& points, std::string_view style) {
  shapes_ += fmt::format("<path class='dots {}' d='", style);
  for (const auto& [x, y] : points) shapes_ += fmt::format("M{:.1f} {:.1f}h0", to_px_x(x), to_px_y(y));
  shapes_ += "'/>\n";
}

void Plot::line(const std::vector<PlotPoint>& points, std::string_view style) {
  shapes_ += fmt::format("<polyline class='{}' points='{}'/>\n", style, coordinates(points));
}

void Plot::area(const std::vector<PlotPoint>& outline, std::string_view style) {
  shapes_ += fmt::format("<polygon class='{}' points='{}'/>\n", style, coordinates(outline));
}

void Plot::box(Interval x, Interval y, std::string_view style) {
  const auto inside = [this](double value) {
    return std::clamp(to_px_y(value), 0.0, height_px_ - 2 * kLeastBoxPx);
  };
  const double top = std::min(inside(y.low), inside(y.high));
  shapes_ += fmt::format("<rect class='{}' x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}'/>", style,
                         to_px_x(x.low), top, std::max(to_px_x(x.high) - to_px_x(x.low), kLeastBoxPx),
                         std::max(std::abs(inside(y.low) - inside(y.high)), kLeastBoxPx));
}

void Plot::picture(std::string_view uri) {
  shapes_ += fmt::format("<image width='{}' height='{}' preserveAspectRatio='none' href='{}'/>\n", kWidthPx,
                         height_px_, uri);
}

void Plot::picture(std::string_view uri, Interval x, Interval y) {
  shapes_ += fmt::format(
      "<image class='cells' x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' preserveAspectRatio='none' "
      "href='{}'/>\n",
      to_px_x(x.low), to_px_y(y.high), to_px_x(x.high) - to_px_x(x.low), to_px_y(y.low) - to_px_y(y.high),
      uri);
}

void Plot::outline(Interval x, Interval y, std::string_view style) {
  constexpr double kMarginPx = 3;
  shapes_ += fmt::format("<rect class='{}' x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}'/>", style,
                         to_px_x(x.low) - kMarginPx, std::min(to_px_y(y.low), to_px_y(y.high)) - kMarginPx,
                         to_px_x(x.high) - to_px_x(x.low) + 2 * kMarginPx,
                         std::abs(to_px_y(y.low) - to_px_y(y.high)) + 2 * kMarginPx);
}

void Plot::marker(PlotPoint point, std::string_view label) {
  shapes_ +=
      fmt::format("<g transform='translate({:.1f} {:.1f})'><circle r='4'/><text x='8' y='-6'>{}</text></g>\n",
                  to_px_x(point.x), to_px_y(point.y), escape_html(label));
}

void Plot::row_label(double y, std::string_view text) {
  std::size_t length = std::min(text.size(), kMaxRowLabelBytes);
  while (length < text.size() && (text[length] & 0xC0) == 0x80) ++length;  // Keep a UTF-8 character whole.
  margin_ += fmt::format("<text x='-6' y='{:.1f}' text-anchor='end'>{}{}</text>", to_px_y(y) + 4,
                         escape_html(text.substr(0, length)), length < text.size() ? "…" : "");
}

std::string Plot::axes() const {
  std::string text;
  for (const double tick : tick_values(x_.range, 9)) {
    text += fmt::format(
        "<path class='grid' d='M{0:.1f} 0V{1}'/><text x='{0:.1f}' y='{2}' "
        "text-anchor='middle'>{3:.8g}</text>",
        to_px_x(tick), height_px_, height_px_ + 16, tick);
  }
  text += fmt::format("<text x='{}' y='{}' text-anchor='middle'>{}</text>", kWidthPx / 2, height_px_ + 34,
                      escape_html(x_.label));
  if (y_.label.empty()) return text;
  for (const double tick : tick_values(y_.range, std::max(4.0, height_px_ / 70))) {
    text += fmt::format(
        "<path class='grid' d='M0 {0:.1f}H{1}'/><text x='-6' y='{2:.1f}' text-anchor='end'>{3:.8g}</text>",
        to_px_y(tick), kWidthPx, to_px_y(tick) + 4, tick);
  }
  return text + fmt::format("<text transform='translate(-66 {}) rotate(-90)' text-anchor='middle'>{}</text>",
                            height_px_ / 2, escape_html(y_.label));
}

std::string Plot::svg(std::string_view title) const {
  return fmt::format(
      "<svg class='plot' role='img' aria-label='{0}' viewBox='{1} {2} {3} {4}'>{5}{6}\n"
      "<svg width='{7}' height='{8}'>{9}</svg><rect class='frame' width='{7}' height='{8}'/></svg>\n",
      escape_html(title), -kLeftPx, -kTopPx, kLeftPx + kWidthPx + kRightPx, kTopPx + height_px_ + kBottomPx,
      axes(), margin_, kWidthPx, height_px_, shapes_);
}

}  // namespace reckon
