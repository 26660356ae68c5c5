#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "common/bytes.hpp"

namespace reckon::mcap {

/// Where a file's bytes go. Each call throws if it fails.
class Output {
 public:
  virtual ~Output() = default;
  virtual void write(Bytes bytes) = 0;
  /// Returns once all that was written would outlive a loss of power.
  virtual void sync() = 0;
};

using OutputOpener = std::function<std::unique_ptr<Output>(const std::filesystem::path&)>;

/// A new, unbuffered file. It fails if the name is taken.
[[nodiscard]] std::unique_ptr<Output> create_file(const std::filesystem::path& file);
/// Makes the names in a folder outlive a loss of power, where its file system can.
void sync_folder(const std::filesystem::path& folder);

}  // namespace reckon::mcap
