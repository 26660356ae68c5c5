#pragma once

#include <memory>

#include "common/measurement_stream.hpp"
#include "estimator/rig.hpp"
#include "recording/output_file.hpp"
#include "recording/ping_table.hpp"

namespace reckon {

/// The first line of a sensor's table.
[[nodiscard]] std::string table_heading(SensorType type, bool with_optional_columns);

/// Writes a dive folder. Each number is written so that it reads back to the same bits.
class DiveWriter {
 public:
  /// `comment` goes into dive.yaml. It must be a plain line of the program's own.
  DiveWriter(std::filesystem::path folder, Rig rig, std::string comment);

  void write(const Measurement& measurement);
  /// A camera's image is named after its stamp. Its tracks go to tracks.csv. A frame with neither is
  /// left out, and so is a ping without echoes.
  void write(const Arrival& arrival);
  /// `more_yaml` is added to dive.yaml.
  void commit(std::string_view more_yaml = {});

 private:
  struct Tables {
    std::unique_ptr<OutputFile> data;
    std::unique_ptr<OutputFile> tracks;
    /// Whether data.csv says anything that tracks.csv does not.
    bool needs_data = false;
    std::unique_ptr<EchoWriter> echoes;
    /// 0 until the first row, which decides whether the table has its optional columns.
    std::size_t columns = 0;
  };

  /// Returns its name.
  [[nodiscard]] std::string write_image(const Arrival& arrival) const;

  std::filesystem::path folder_;
  Rig rig_;
  std::string comment_;
  std::vector<Tables> tables_;
};

}  // namespace reckon
