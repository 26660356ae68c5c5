#include "recording/geotiff.hpp"

#include <map>

#include "common/bytes.hpp"
#include "recording/output_file.hpp"

namespace reckon {
namespace {

enum class TiffTag : std::uint16_t {
  width = 256,
  height = 257,
  bits_per_sample = 258,
  compression = 259,
  photometric = 262,
  strip_offsets = 273,
  samples_per_pixel = 277,
  rows_per_strip = 278,
  strip_byte_counts = 279,
  planar_configuration = 284,
  extra_samples = 338,
  sample_format = 339,
  pixel_scale = 33550,
  tie_point = 33922,
  geo_keys = 34735,
  geo_doubles = 34736,
  geo_text = 34737,
  gdal_metadata = 42112,
  gdal_no_data = 42113,
};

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

constexpr std::uint32_t kTiffHeaderBytes = 8;

template <class Number>
void append_to_tiff(std::string& bytes, Number value) {
  std::array<std::uint8_t, sizeof(Number)> raw{};
  store(raw, 0, value);
  bytes += text_of(raw);
}

class TiffDirectory {
 public:
  void shorts(TiffTag tag, const std::vector<std::uint16_t>& values) { add(tag, 3, values); }
  void longs(TiffTag tag, const std::vector<std::uint32_t>& values) { add(tag, 4, values); }
  void doubles(TiffTag tag, const std::vector<double>& values) { add(tag, 12, values); }
  void text(TiffTag tag, const std::string& value) { fields_[tag] = {2, value.size() + 1, value + '\0'}; }

  /// The entries by rising tag, and then the values that are too long for them.
  [[nodiscard]] std::string bytes_at(std::size_t offset) const {
    const std::size_t values_offset = offset + 2 + 12 * fields_.size() + 4;
    std::string entries;
    std::string values;
    append_to_tiff(entries, static_cast<std::uint16_t>(fields_.size()));
    for (const auto& [tag, field] : fields_) {
      append_to_tiff(entries, tag);
      append_to_tiff(entries, field.type);
      append_to_tiff(entries, static_cast<std::uint32_t>(field.count));
      if (field.bytes.size() <= 4) {
        entries += field.bytes + std::string(4 - field.bytes.size(), '\0');
      } else {
        append_to_tiff(entries, static_cast<std::uint32_t>(values_offset + values.size()));
        values += field.bytes + std::string(field.bytes.size() % 2, '\0');
      }
    }
    append_to_tiff(entries, std::uint32_t{0});  // No directory follows.
    return entries + values;
  }

 private:
  struct Field {
    std::uint16_t type = 0;
    std::size_t count = 0;
    std::string bytes;
  };

  template <class Number>
  void add(TiffTag tag, std::uint16_t type, const std::vector<Number>& values) {
    Field& field = fields_[tag] = {type, values.size()};
    for (const Number value : values) append_to_tiff(field.bytes, value);
  }

  std::map<TiffTag, Field> fields_;
};

/// The world frame is itself a map projection, so the pixels need no resampling.
void describe_coordinates(TiffDirectory& directory, const GeoRaster& raster) {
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
    keys[key] = {static_cast<std::uint16_t>(TiffTag::geo_doubles), 1, static_cast<std::uint16_t>(numbers.size())};
    numbers.push_back(value);
  };
  keys[GeoKey::citation] = {static_cast<std::uint16_t>(TiffTag::geo_text),
                            static_cast<std::uint16_t>(citation.size()), 0};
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
    directory.doubles(TiffTag::geo_doubles, numbers);
  }
  std::vector<std::uint16_t> table = {1, 1, 0, static_cast<std::uint16_t>(keys.size())};  // GeoTIFF 1.0
  for (const auto& [key, entry] : keys) {
    table.push_back(static_cast<std::uint16_t>(key));
    for (const std::uint16_t value : entry) table.push_back(value);
  }
  directory.shorts(TiffTag::geo_keys, table);
  directory.text(TiffTag::geo_text, citation);
  directory.doubles(TiffTag::pixel_scale, {raster.pixel_m, raster.pixel_m, 0});
  directory.doubles(TiffTag::tie_point, {0, 0, 0, raster.west_m, raster.north_m, 0});
}

void describe_pixels(TiffDirectory& directory, const GeoRaster& raster, std::uint32_t row_bytes) {
  constexpr std::uint16_t kFloatingPoint = 3;
  const std::size_t bands = raster.band_names.size();
  const auto height = static_cast<std::uint32_t>(raster.height);
  std::vector<std::uint32_t> offsets(height);
  for (std::uint32_t row = 0; row < height; ++row) offsets[row] = kTiffHeaderBytes + row * row_bytes;
  directory.longs(TiffTag::width, {static_cast<std::uint32_t>(raster.width)});
  directory.longs(TiffTag::height, {height});
  directory.longs(TiffTag::rows_per_strip, {1});
  directory.longs(TiffTag::strip_offsets, offsets);
  directory.longs(TiffTag::strip_byte_counts, std::vector<std::uint32_t>(height, row_bytes));
  directory.shorts(TiffTag::compression, {1});           // None.
  directory.shorts(TiffTag::photometric, {1});           // Grey.
  directory.shorts(TiffTag::planar_configuration, {1});  // A pixel's bands lie together.
  directory.shorts(TiffTag::samples_per_pixel, {static_cast<std::uint16_t>(bands)});
  directory.shorts(TiffTag::bits_per_sample, std::vector<std::uint16_t>(bands, 32));
  directory.shorts(TiffTag::sample_format, std::vector<std::uint16_t>(bands, kFloatingPoint));
  if (bands > 1) directory.shorts(TiffTag::extra_samples, std::vector<std::uint16_t>(bands - 1, 0));

  std::string metadata = "<GDALMetadata>";
  for (std::size_t band = 0; band < bands; ++band) {
    metadata += R"(<Item name="DESCRIPTION" role="description" sample=")" + std::to_string(band) + "\">" +
                raster.band_names[band] + "</Item>";
  }
  directory.text(TiffTag::gdal_metadata, metadata + "</GDALMetadata>");
  directory.text(TiffTag::gdal_no_data, "nan");
}

}  // namespace

void write_geotiff(const std::filesystem::path& file, const GeoRaster& raster, const RasterRows& fill) {
  std::vector<float> values(raster.band_names.size() * raster.width);
  std::vector<std::uint8_t> row_bytes(values.size() * sizeof(float));
  TiffDirectory directory;
  describe_pixels(directory, raster, static_cast<std::uint32_t>(row_bytes.size()));
  describe_coordinates(directory, raster);
  const auto directory_offset = static_cast<std::uint32_t>(kTiffHeaderBytes + row_bytes.size() * raster.height);

  std::string header = "II";
  append_to_tiff(header, std::uint16_t{42});
  append_to_tiff(header, directory_offset);
  OutputFile out(file);
  out.write(header);
  for (int row = 0; row < raster.height; ++row) {
    fill(row, values);
    for (std::size_t k = 0; k < values.size(); ++k) store(row_bytes, k * sizeof(float), values[k]);
    out.write(text_of(row_bytes));
  }
  out.write(directory.bytes_at(directory_offset));
  out.commit();
}

}  // namespace reckon
