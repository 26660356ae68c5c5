#include "app/console.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace reckon {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";

bool on_terminal() {
  static const bool answer = ::isatty(STDERR_FILENO) != 0;
  return answer;
}

/// The variable alone would not do: a child inherits it even when its standard error goes elsewhere.
bool on_journal() {
  static const bool answer = [] {
    const char* stream = std::getenv("JOURNAL_STREAM");
    struct stat file {};
    return stream != nullptr && ::fstat(STDERR_FILENO, &file) == 0 &&
           fmt::format("{}:{}", file.st_dev, file.st_ino) == stream;
  }();
  return answer;
}

/// Unlike fmt::print, it does not throw when nobody reads standard error any more.
void to_stderr(std::string_view text) {
  (void)std::fwrite(text.data(), 1, text.size(), stderr);
}

void print_line(std::string_view journal_priority, std::string message) {
  if (on_journal()) {
    // A second line would be an entry of its own, with whatever priority it began with.
    std::ranges::replace(message, '\n', ' ');
    to_stderr(fmt::format("{}{}\n", journal_priority, message));
  } else {
    to_stderr(fmt::format("{}{}\n", on_terminal() ? kEraseLine : "", message));
  }
}

}  // namespace

void print_notice(const std::string& message) {
  print_line(SD_INFO, message);
}

void print_warning(const std::string& message) {
  print_line(SD_WARNING, "warning: " + message);
}

ProgressBar::ProgressBar(std::string label) : label_(std::move(label)) {}

ProgressBar::~ProgressBar() {
  if (shown_percent_ >= 0) to_stderr(kEraseLine);
}

void ProgressBar::show(double share) {
  constexpr int kWidth = 40;
  const int percent = static_cast<int>(100 * std::clamp(share, 0.0, 1.0));
  if (percent == shown_percent_ || !on_terminal()) return;
  shown_percent_ = percent;
  to_stderr(fmt::format("\r{:<10} [{:<{}}] {:3}%", label_, std::string(percent * kWidth / 100, '#'), kWidth,
                        percent));
}

}  // namespace reckon
