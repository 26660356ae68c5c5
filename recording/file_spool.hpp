#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

#include "estimator/smoother/spool.hpp"

namespace reckon {

/// A spool in a nameless file, which goes when the program does. It is made in a folder of the caller's
/// choice because /tmp is often memory.
class FileSpool : public Spool {
 public:
  explicit FileSpool(const std::filesystem::path& folder);

  void write(std::uint64_t offset, std::span<const double> values) override;
  void read(std::uint64_t offset, std::span<double> values) override;

 private:
  void seek(std::uint64_t offset, bool writing, std::size_t count);
  [[noreturn]] void fail() const;

  std::filesystem::path folder_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::uint64_t position_ = 0;
  bool writing_ = true;
};

}  // namespace reckon
