#pragma once

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace reckon::test {

inline std::atomic<bool> threads_hang = false;
inline std::atomic<int> hanging_threads = 0;

/// Holds threads of this process up in a signal's handler, wherever they are.
class Hang {
 public:
  Hang() {
    threads_hang = true;
    (void)std::signal(SIGUSR1, [](int) {
      ++hanging_threads;
      while (threads_hang) ::usleep(10'000);
      --hanging_threads;
    });
  }
  Hang(const Hang&) = delete;
  Hang& operator=(const Hang&) = delete;
  ~Hang() { threads_hang = false; }

  static void seize(pid_t thread) { ::tgkill(::getpid(), thread, SIGUSR1); }
};

}  // namespace reckon::test
