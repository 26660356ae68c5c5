// A side-scan's folder: data.csv has a row for each ping, which says where in echoes.bin its samples are.
#pragma once

#include <deque>

#include "common/measurement_stream.hpp"
#include "recording/output_file.hpp"
#include "recording/table_text.hpp"

namespace reckon {

inline constexpr std::string_view kEchoFile = "echoes.bin";

/// Rows that are out of order by a few hundred places are put back in order. A ping arrives at its stamp:
/// the sensor's latency is that of its sightings.
class PingTable : public MeasurementStream {
 public:
  PingTable(const std::filesystem::path& folder, SensorId sensor, TableHandlers handlers);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return rows_.progress(); }

 private:
  struct Row {
    TimeNs time_ns = 0;
    /// Without its samples.
    Ping ping;
    std::size_t port_samples = 0;
    std::size_t starboard_samples = 0;
    std::size_t sample_bytes = 0;
    std::uint64_t offset = 0;
  };

  /// Returns the cause if the row is broken.
  static std::string parse_row(std::string_view line, Row& row);
  std::vector<std::uint16_t> read_samples(std::size_t count, std::size_t sample_bytes);

  TableRows rows_;
  std::filesystem::path file_;
  std::ifstream echoes_;
  std::uint64_t size_ = 0;
  SensorId sensor_;
  std::deque<Row> window_;
  std::uint64_t rows_past_end_ = 0;
};

/// Writes echoes.bin, and words the rows of data.csv.
class EchoWriter {
 public:
  explicit EchoWriter(const std::filesystem::path& folder);

  [[nodiscard]] static std::string heading();
  /// Returns the ping's row.
  [[nodiscard]] std::string write(TimeNs time_ns, const Ping& ping);
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  std::uint64_t size_;
};

}  // namespace reckon
