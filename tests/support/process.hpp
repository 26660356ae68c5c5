#pragma once

#include <sys/types.h>

#include "support/files.hpp"

namespace reckon::test {

struct Finished {
  /// The exit status, or minus the signal that ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// A program that runs beside the test, and is killed if the test ends first.
class Process {
 public:
  explicit Process(std::vector<std::string> command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  /// What it has printed so far.
  [[nodiscard]] std::string out() const { return read_file(logs_ / "out"); }
  [[nodiscard]] std::string err() const { return read_file(logs_ / "err"); }
  Finished wait();

 private:
  TempDir logs_;
  pid_t pid_ = 0;
};

/// The command that runs the built program with these arguments.
std::vector<std::string> reckon_command(std::vector<std::string> arguments);
Finished run_reckon(const std::vector<std::string>& arguments);
/// The same, and it must succeed. Returns its standard output.
std::string reckon_ok(const std::vector<std::string>& arguments);

/// Polls for up to a minute.
bool eventually(const std::function<bool()>& condition);

}  // namespace reckon::test
