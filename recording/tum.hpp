#pragma once

#include "common/input_error.hpp"
#include "estimator/geometry/types.hpp"
#include "recording/line_reader.hpp"
#include "recording/output_file.hpp"

namespace reckon {

/// Trajectories as lines of `t x y z qx qy qz qw`, with t in seconds.
class TumWriter {
 public:
  explicit TumWriter(const std::filesystem::path& file);
  void write(const StampedPose& pose);
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  std::string line_;
};

class TumReader {
 public:
  TumReader(const std::filesystem::path& file, WarningHandler warn) : lines_(file), warn_(std::move(warn)) {}
  /// Throws an InputError on a broken line, or on a time that runs backwards.
  std::optional<StampedPose> next();

 private:
  LineReader lines_;
  WarningHandler warn_;
  TimeNs last_ns_ = kNever;
};

[[nodiscard]] std::vector<StampedPose> read_tum(const std::filesystem::path& file,
                                                const WarningHandler& warn);

}  // namespace reckon
