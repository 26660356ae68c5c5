#pragma once

#include <deque>

#include "common/input_error.hpp"
#include "common/measurement_stream.hpp"
#include "recording/line_reader.hpp"

namespace reckon {

inline constexpr std::uintmax_t kMaxImageMib = 200;

struct TableHandlers {
  WarningHandler warn;
  /// Takes a row that cannot be read, which is then skipped. If it is empty, such a row is an InputError.
  std::function<void(SensorId, const std::string&)> on_broken_row;
};

/// One sensor's data.csv. Rows that are out of order by a few hundred places are put back in order.
/// A camera's images come with its rows, from the folder `data` beside it.
class SensorTable : public MeasurementStream {
 public:
  SensorTable(const std::filesystem::path& file, SensorId sensor, SensorType type, double latency_s,
              TableHandlers handlers);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return lines_.progress(); }

 private:
  struct Row : Measurement {
    /// Of a camera's image.
    std::string filename;
  };

  std::optional<Row> read_row();
  /// Null if it cannot be read, and the handlers let that pass.
  [[nodiscard]] std::shared_ptr<const ImageFile> read_image(const std::string& filename) const;
  /// Returns the cause if the row is broken.
  std::string parse_row(std::string_view line, Row& parsed) const;

  LineReader lines_;
  std::filesystem::path images_;
  SensorId sensor_;
  SensorType type_;
  TimeNs latency_ns_;
  TableHandlers handlers_;
  bool at_first_row_ = true;
  std::deque<Row> window_;
};

}  // namespace reckon
