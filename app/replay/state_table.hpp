#pragma once

#include "estimator/output/pose_estimate.hpp"
#include "recording/output_file.hpp"

namespace reckon {

/// Writes state.csv.
class StateTable {
 public:
  explicit StateTable(const std::filesystem::path& file);
  void write(const PoseEstimate& estimate);
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  std::string line_;
};

}  // namespace reckon
