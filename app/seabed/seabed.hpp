#pragma once

#include <string>

#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// What is known of the frame that the points are in.
struct SeabedFrame {
  /// Latitude and longitude. None without a scale, since that could place nothing.
  std::optional<std::array<double, 2>> origin_deg;
  /// Whether anything told where the vehicle was, and which way is north.
  bool has_position = true;
  bool has_heading = true;
  bool has_scale = true;
  /// Whether anything told which way is down.
  bool is_level = true;
  /// Whether depth counts from the surface, not from the first pose.
  bool has_depth = true;
};

struct GriddingPlan {
  /// 0: from the spacing of the points.
  double cell_m = 0;
  SeabedFrame frame;
  /// Where the vehicle was, which shows a roof to be one.
  std::vector<SeabedPoint> track;
  /// Whether the points are only the largest piece of a broken map.
  bool is_a_piece = false;
};

struct GriddedSeabed {
  DepthGrid grid;
  /// For each cell.
  std::vector<bool> gaps;
  SeabedFrame frame;
  std::vector<SeabedPoint> track;
  std::uint64_t points = 0;
  /// Of the points: strays, outliers, walls and roofs.
  double off_surface_share = 0;
  /// It includes the interpolated area.
  double covered_m2 = 0;
  double interpolated_m2 = 0;
  double gap_m2 = 0;
  double least_depth_m = 0;
  double greatest_depth_m = 0;
  /// Sentences on why it may not be what a user takes it for.
  std::vector<std::string> cautions;
};

/// Reads the points three times. Nothing, if they make no surface.
[[nodiscard]] std::optional<GriddedSeabed> build_seabed(const PointStream& points, const GriddingPlan& plan);

}  // namespace reckon
