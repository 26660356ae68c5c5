#pragma once

#include <string>

namespace reckon {

// To standard error, as one line, from any thread.
void print_notice(const std::string& message);
void print_warning(const std::string& message);

/// A progress bar on standard error, where that is a terminal. It erases itself.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(double share);

 private:
  std::string label_;
  int shown_percent_ = -1;
};

}  // namespace reckon
