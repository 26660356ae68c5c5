#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace reckon {

/// Square pixels with north at the top, in the world's north and east.
struct GeoRaster {
  int width = 0;
  int height = 0;
  double pixel_m = 1;
  /// The outer edges of the top left pixel.
  double north_m = 0;
  double west_m = 0;
  /// Latitude and longitude of the world's origin. Without them the coordinates are marked as local.
  std::optional<std::array<double, 2>> origin_deg;
  /// They go into XML as they are.
  std::vector<std::string> band_names;
};

/// Fills one row, counted from the top, with each pixel's bands in turn. NaN is no data.
using RasterRows = std::function<void(int row, std::span<float> values)>;

/// Deflated float32, of under 4 GB, whole or not at all.
void write_geotiff(const std::filesystem::path& file, const GeoRaster& raster, const RasterRows& fill);

}  // namespace reckon
