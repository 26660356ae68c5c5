#include "recording/geotiff.hpp"

#include <tiffio.h>

#include <map>
#include <memory>
#include <sstream>
#include <tiffio.hxx>

#include "recording/output_file.hpp"

namespace reckon {
namespace {

// GeoTIFF's tags, which libtiff does not know. libgeotiff does, but would bring PROJ onto the vehicle.
constexpr std::uint16_t kPixelScaleTag = 33550;
constexpr std::uint16_t kTiePointTag = 33922;
constexpr std::uint16_t kGeoKeysTag = 34735;
constexpr std::uint16_t kGeoNumbersTag = 34736;
constexpr std::uint16_t kGeoTextTag = 34737;

enum class GeoKey : std::uint16_t {
  model_type = 1024,
  raster_type = 1025,
  citation = 1026,
  geographic_type = 2048,
  angular_units = 2054,
  projected_type = 3072,
  projection = 3074,
  transformation = 3075,
  linear_units = 3076,
  false_easting = 3082,
  false_northing = 3083,
  centre_longitude = 3088,
  centre_latitude = 3089,
};

void require_of_libtiff(bool succeeded) {
  if (!succeeded) throw std::runtime_error("libtiff cannot make the GeoTIFF");
}

template <class... Values>
void set_tiff_tag(TIFF* tiff, std::uint32_t tag, Values... values) {
  require_of_libtiff(TIFFSetField(tiff, tag, values...) == 1);
}

void declare_geo_tags(TIFF* tiff) {
  static char name[] = "GeoTIFF";
  const auto field = [](std::uint32_t tag, TIFFDataType type) {
    return TIFFFieldInfo{tag, TIFF_VARIABLE, TIFF_VARIABLE, type, FIELD_CUSTOM, 1, type != TIFF_ASCII, name};
  };
  static const std::array fields = {
      field(kPixelScaleTag, TIFF_DOUBLE),    field(kTiePointTag, TIFF_DOUBLE),
      field(kGeoKeysTag, TIFF_SHORT),        field(kGeoNumbersTag, TIFF_DOUBLE),
      field(kGeoTextTag, TIFF_ASCII),        field(TIFFTAG_GDAL_METADATA, TIFF_ASCII),
      field(TIFFTAG_GDAL_NODATA, TIFF_ASCII)};
  require_of_libtiff(TIFFMergeFieldInfo(tiff, fields.data(), fields.size()) == 0);
}

/// The world frame is itself a map projection, so the pixels need no resampling.
void describe_coordinates(TIFF* tiff, const GeoRaster& raster) {
  constexpr std::uint16_t kProjected = 1;
  constexpr std::uint16_t kPixelIsArea = 1;
  constexpr std::uint16_t kAzimuthalEquidistant = 12;
  constexpr std::uint16_t kWgs84 = 4326;
  constexpr std::uint16_t kMetre = 9001;
  constexpr std::uint16_t kDegree = 9102;
  constexpr std::uint16_t kUserDefined = 32767;
  const std::string citation = raster.origin_deg ? "Reckon world frame|" : "Reckon local frame|";

  // For each key: the tag that holds its value, if any; a count; and the value or its place in that tag.
  std::map<GeoKey, std::array<std::uint16_t, 3>> keys;
  std::vector<double> numbers;
  const auto code = [&keys](GeoKey key, std::uint16_t value) { keys[key] = {0, 1, value}; };
  const auto number = [&](GeoKey key, double value) {
    keys[key] = {kGeoNumbersTag, 1, static_cast<std::uint16_t>(numbers.size())};
    numbers.push_back(value);
  };
  keys[GeoKey::citation] = {kGeoTextTag, static_cast<std::uint16_t>(citation.size()), 0};
  code(GeoKey::model_type, raster.origin_deg ? kProjected : kUserDefined);
  code(GeoKey::raster_type, kPixelIsArea);
  code(GeoKey::linear_units, kMetre);
  if (raster.origin_deg) {
    code(GeoKey::geographic_type, kWgs84);
    code(GeoKey::angular_units, kDegree);
    code(GeoKey::projected_type, kUserDefined);
    code(GeoKey::projection, kUserDefined);
    code(GeoKey::transformation, kAzimuthalEquidistant);
    number(GeoKey::false_easting, 0);
    number(GeoKey::false_northing, 0);
    number(GeoKey::centre_latitude, (*raster.origin_deg)[0]);
    number(GeoKey::centre_longitude, (*raster.origin_deg)[1]);
    set_tiff_tag(tiff, kGeoNumbersTag, static_cast<int>(numbers.size()), numbers.data());
  }
  std::vector<std::uint16_t> table = {1, 1, 0, static_cast<std::uint16_t>(keys.size())};  // GeoTIFF 1.0
  for (const auto& [key, entry] : keys) {
    table.push_back(static_cast<std::uint16_t>(key));
    for (const std::uint16_t value : entry) table.push_back(value);
  }
  set_tiff_tag(tiff, kGeoKeysTag, static_cast<int>(table.size()), table.data());
  set_tiff_tag(tiff, kGeoTextTag, citation.c_str());
  set_tiff_tag(tiff, kPixelScaleTag, 3, std::array<double, 3>{raster.pixel_m, raster.pixel_m, 0}.data());
  set_tiff_tag(tiff, kTiePointTag, 6,
               std::array<double, 6>{0, 0, 0, raster.west_m, raster.north_m, 0}.data());
}

void describe_pixels(TIFF* tiff, const GeoRaster& raster) {
  const auto bands = static_cast<int>(raster.band_names.size());
  set_tiff_tag(tiff, TIFFTAG_IMAGEWIDTH, raster.width);
  set_tiff_tag(tiff, TIFFTAG_IMAGELENGTH, raster.height);
  set_tiff_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, bands);
  set_tiff_tag(tiff, TIFFTAG_BITSPERSAMPLE, 32);
  set_tiff_tag(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
  set_tiff_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  set_tiff_tag(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set_tiff_tag(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  set_tiff_tag(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
  const std::vector<std::uint16_t> further(bands - 1, EXTRASAMPLE_UNSPECIFIED);
  if (bands > 1) set_tiff_tag(tiff, TIFFTAG_EXTRASAMPLES, bands - 1, further.data());

  std::string metadata = "<GDALMetadata>";
  for (int band = 0; band < bands; ++band) {
    metadata += R"(<Item name="DESCRIPTION" role="description" sample=")" + std::to_string(band) + "\">" +
                raster.band_names[band] + "</Item>";
  }
  set_tiff_tag(tiff, TIFFTAG_GDAL_METADATA, (metadata + "</GDALMetadata>").c_str());
  set_tiff_tag(tiff, TIFFTAG_GDAL_NODATA, "nan");
}

}  // namespace

void write_geotiff(const std::filesystem::path& file, const GeoRaster& raster, const RasterRows& fill) {
  // In memory, because libtiff seeks and an OutputFile cannot.
  std::ostringstream bytes;
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFStreamOpen(file.c_str(), &bytes), TIFFClose);
  require_of_libtiff(tiff != nullptr);
  declare_geo_tags(tiff.get());
  describe_pixels(tiff.get(), raster);
  describe_coordinates(tiff.get(), raster);
  std::vector<float> values(raster.band_names.size() * raster.width);
  for (int row = 0; row < raster.height; ++row) {
    fill(row, values);
    require_of_libtiff(TIFFWriteScanline(tiff.get(), values.data(), row, 0) == 1);
  }
  require_of_libtiff(TIFFFlush(tiff.get()) == 1);
  write_whole_file(file, bytes.view());
}

}  // namespace reckon
