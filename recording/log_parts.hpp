#pragma once

#include <filesystem>
#include <fstream>

#include "recording/mcap/log_reader.hpp"

namespace reckon {

/// The files of the recording at `path`: itself, a run's parts, or those of the only run in the recorder's
/// folder. None if it is a dive folder, or nothing at all.
[[nodiscard]] std::vector<std::filesystem::path> find_log_parts(const std::filesystem::path& path);

/// The entries of a recording's parts, one part after another.
class LogParts {
 public:
  LogParts(std::vector<std::filesystem::path> parts, WarningHandler warn)
      : parts_(std::move(parts)), warn_(std::move(warn)) {}

  /// Its views are valid until the next call.
  std::optional<mcap::LogEntry> next();
  /// Of the first part that has any.
  [[nodiscard]] const mcap::LogInfo& info() const { return info_; }
  /// `cause`, with the place of the last entry in front.
  [[nodiscard]] std::string located(std::string_view cause) const { return reader_->file().located(cause); }
  [[nodiscard]] double progress() const;

 private:
  void check_part();

  std::vector<std::filesystem::path> parts_;
  WarningHandler warn_;
  std::size_t opened_ = 0;
  std::ifstream in_;
  std::unique_ptr<mcap::LogReader> reader_;
  bool part_is_checked_ = false;
  mcap::LogInfo info_;
};

}  // namespace reckon
