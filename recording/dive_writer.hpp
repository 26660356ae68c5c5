#pragma once

#include <memory>

#include "common/measurement_stream.hpp"
#include "estimator/rig.hpp"
#include "recording/output_file.hpp"

namespace reckon {

/// Writes a dive folder. Each number is written so that it reads back to the same bits.
class DiveWriter {
 public:
  /// `comment` goes into dive.yaml. It must be a plain line of the program's own.
  DiveWriter(std::filesystem::path folder, Rig rig, std::string comment);

  void write(const Measurement& measurement);
  /// A camera's image is named after its stamp. A frame without one is left out.
  void write(const Arrival& arrival);
  /// `more_yaml` is added to dive.yaml.
  void commit(std::string_view more_yaml = {});

 private:
  std::filesystem::path folder_;
  Rig rig_;
  std::string comment_;
  std::vector<std::unique_ptr<OutputFile>> tables_;
};

}  // namespace reckon
