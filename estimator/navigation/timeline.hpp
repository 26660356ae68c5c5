#pragma once

#include <optional>
#include <vector>

#include "common/operator_command.hpp"

namespace reckon {

struct WindowUpdate;

/// The measurements that the horizon has not yet passed, in the order of fusion: by time, then by type,
/// then by sensor. That order does not depend on how they arrived.
class Timeline {
 public:
  struct Entry {
    Measurement measurement;
    /// A pose was due at this measurement.
    bool paces = false;
    /// Set if it stands for a window's update, which goes before the camera's own sample of that time.
    const WindowUpdate* window = nullptr;
    /// More sightings of its scan follow. The last one's report stands for the scan.
    bool scan_goes_on = false;
    /// Set if it stands for one. Its sample is then a side-scan's, which goes last in its instant.
    std::optional<OperatorCommand> command;
  };

  explicit Timeline(std::size_t capacity) : ring_(capacity) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool full() const { return size_ == ring_.size(); }
  Entry& operator[](std::size_t index) { return ring_[(first_ + index) % ring_.size()]; }

  /// Whether something later has already left through pop().
  [[nodiscard]] bool has_passed(const Measurement& measurement, const WindowUpdate* window = nullptr) const;
  /// Returns its place, or nothing if its sensor has a measurement of that time already. Must not be full.
  std::optional<std::size_t> insert(const Measurement& measurement, const WindowUpdate* window = nullptr);
  /// How many entries go before a window's update of this time.
  [[nodiscard]] std::size_t count_before_window(TimeNs time_ns);
  /// An entry that is about to be fused, with `scan_goes_on` set by what has arrived so far.
  const Entry& due(std::size_t index);
  Entry pop();

 private:
  std::vector<Entry> ring_;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
  Entry last_popped_{{kNever}};
};

}  // namespace reckon
