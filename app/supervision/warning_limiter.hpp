#pragma once

#include <map>
#include <mutex>

#include "common/input_error.hpp"
#include "common/time.hpp"

namespace reckon {

/// Keeps a warning that repeats from flooding the log: of each kind ten pass, and then one a minute, with the
/// number left out. Warnings are of one kind if they differ only in numbers outside quotes. For any thread.
class WarningLimiter {
 public:
  explicit WarningLimiter(WarningHandler print) : print_(std::move(print)) {}

  void warn(const std::string& message, TimeNs now_ns);
  /// Prints the last of each kind that was held back, if its turn has come. At kMaxTimeNs all have.
  void release(TimeNs now_ns);

 private:
  struct Kind {
    /// When it will have its whole allowance again.
    TimeNs rested_ns = kNever;
    std::uint64_t held = 0;
    std::string last;
    TimeNs last_ns = kNever;

    /// The line to print, if one is held and allowed.
    std::string take(TimeNs now_ns);
  };

  WarningHandler print_;
  std::mutex mutex_;
  std::map<std::string, Kind> kinds_;
};

}  // namespace reckon
