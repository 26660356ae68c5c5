#pragma once

#include <deque>

#include "common/measurement_stream.hpp"
#include "recording/table_text.hpp"

namespace reckon {

inline constexpr std::uintmax_t kMaxImageMib = 200;

/// Which of a camera's images are read. Unless they are all needed, a row may be its stamp alone.
enum class ImageNeed : std::uint8_t { all, those_there, none };

/// One sensor's data.csv. Rows that are out of order by a few hundred places are put back in order.
/// A camera's images come with its rows, from the folder `data` beside it, each when its turn has come.
class SensorTable : public MeasurementStream {
 public:
  SensorTable(const std::filesystem::path& file, SensorId sensor, SensorType type, double latency_s,
              TableHandlers handlers, ImageNeed need = ImageNeed::all);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return rows_.progress(); }
  /// The file that a camera's last row named.
  [[nodiscard]] std::filesystem::path last_image() const { return images_ / last_filename_; }

 private:
  struct Row : Measurement {
    /// Of a camera's image.
    std::string filename;
  };

  /// False if the row is to be skipped.
  bool attach_image(Arrival& arrival) const;
  /// Each returns the cause if the row is broken.
  std::string parse_row(std::string_view line, Row& parsed) const;
  std::string parse_camera_row(std::string_view line, Row& parsed) const;

  TableRows rows_;
  std::filesystem::path images_;
  SensorId sensor_;
  SensorType type_;
  TimeNs latency_ns_;
  ImageNeed need_;
  /// With the optional columns.
  std::vector<std::string_view> all_names_;
  std::deque<Row> window_;
  std::string last_filename_;
};

}  // namespace reckon
