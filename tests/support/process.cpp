#include "support/process.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace reckon::test {

Process::Process(std::vector<std::string> command) {
#ifdef RECKON_EMULATOR
  if (command[0].starts_with(RECKON_BINARY_DIR)) command.insert(command.begin(), {RECKON_EMULATOR});
#endif
  posix_spawn_file_actions_t files;
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, (logs_ / "out").c_str(), O_WRONLY | O_CREAT,
                                     0600);
  ::posix_spawn_file_actions_addopen(&files, STDERR_FILENO, (logs_ / "err").c_str(), O_WRONLY | O_CREAT,
                                     0600);
  std::vector<char*> words(command.size() + 1);
  for (std::size_t k = 0; k < command.size(); ++k) words[k] = command[k].data();
  const int error = ::posix_spawnp(&pid_, words[0], &files, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&files);
  REQUIRE_MESSAGE(error == 0, command[0]);
}

Process::~Process() {
  if (pid_ == 0) return;
  signal(SIGKILL);
  ::waitpid(pid_, nullptr, 0);
}

void Process::signal(int number) const {
  if (pid_ != 0) ::kill(pid_, number);
}

Finished Process::wait() {
  int status = 0;
  REQUIRE(::waitpid(pid_, &status, 0) == pid_);
  pid_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), out(), err()};
}

std::vector<std::string> reckon_command(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), RECKON_BINARY_DIR "/reckon");
  return arguments;
}

Finished run_reckon(const std::vector<std::string>& arguments) {
  return Process(reckon_command(arguments)).wait();
}

std::string reckon_ok(const std::vector<std::string>& arguments) {
  const Finished finished = run_reckon(arguments);
  REQUIRE_MESSAGE(finished.status == 0, finished.err);
  return finished.out;
}

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return true;
}

}  // namespace reckon::test
