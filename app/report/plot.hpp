#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace reckon {

/// Text made safe for an HTML element or attribute.
[[nodiscard]] std::string escape_html(std::string_view text);

struct PlotPoint {
  double x = 0;
  double y = 0;
};

struct Interval {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  /// Ignores what is not finite.
  void include(double value);
  /// A little wider, at least `least_span`, and never empty.
  [[nodiscard]] Interval padded(double least_span) const;
  [[nodiscard]] double span() const { return high - low; }
};

/// One SVG chart. Styles are CSS classes of the page. What lies beyond the axes is clipped.
class Plot {
 public:
  struct Axis {
    Interval range;
    std::string label;
  };

  /// `y` rises upwards, or downwards if its range runs from high to low. An axis with no label has no ticks.
  Plot(Axis x, Axis y, double height_px);
  /// A map: both ranges grow until a metre is as long on each.
  static Plot to_scale(Axis x, Axis y, double height_px);
  /// Before anything is drawn.
  void flip_y() { std::swap(y_.range.low, y_.range.high); }

  void dots(const std::vector<PlotPoint>& points, std::string_view style);
  void line(const std::vector<PlotPoint>& points, std::string_view style);
  void area(const std::vector<PlotPoint>& outline, std::string_view style);
  /// At least a pixel and a half each way. One beyond the y axis is drawn on its edge.
  void box(Interval x, Interval y, std::string_view style);
  /// Stretched over the whole plot.
  void picture(std::string_view uri);
  /// Over these ranges, with sharp pixels.
  void picture(std::string_view uri, Interval x, Interval y);
  /// Around what it marks, so that this stays visible however small it is.
  void outline(Interval x, Interval y, std::string_view style);
  void marker(PlotPoint point, std::string_view label);
  /// A name in the left margin.
  void row_label(double y, std::string_view text);

  [[nodiscard]] std::string svg(std::string_view title) const;

 private:
  [[nodiscard]] double to_px_x(double x) const;
  [[nodiscard]] double to_px_y(double y) const;
  [[nodiscard]] std::string coordinates(const std::vector<PlotPoint>& points) const;
  [[nodiscard]] std::string axes() const;

  Axis x_;
  Axis y_;
  double height_px_;
  std::string shapes_;
  std::string margin_;
};

}  // namespace reckon
