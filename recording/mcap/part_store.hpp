#pragma once

#include <deque>
#include <filesystem>

namespace reckon::mcap {

[[nodiscard]] bool is_run_name(const std::string& name);

/// The recorder's folder: a subfolder for each run, numbered parts in those, and a quota over them all.
/// Numbers give the order, since a vehicle's wall clock is often wrong. Failures are filesystem_errors.
class PartStore {
 public:
  /// `label` ends the name of this run's subfolder. Nothing is touched yet.
  PartStore(std::filesystem::path folder, std::string label, std::uint64_t quota_bytes);

  /// The name for a new part, in a subfolder that exists. The part before it is from now on an old one.
  std::filesystem::path next_part();
  /// Deletes the oldest parts until the quota has room for a current one of this size.
  void make_room(std::uint64_t bytes);
  [[nodiscard]] std::uint64_t deleted() const { return deleted_; }

 private:
  struct Part {
    std::filesystem::path file;
    std::uint64_t bytes = 0;
  };

  std::filesystem::path folder_;
  std::string label_;
  std::uint64_t quota_bytes_;
  std::filesystem::path run_;
  std::filesystem::path current_;
  std::uint64_t number_ = 0;
  std::deque<Part> old_parts_;
  std::uint64_t old_bytes_ = 0;
  std::uint64_t deleted_ = 0;
};

}  // namespace reckon::mcap
