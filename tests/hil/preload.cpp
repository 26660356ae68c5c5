// Preloaded into the service under test. It lets libserialport take a pty for a serial port, and makes the
// wall clock jump about.
#include <dlfcn.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdarg>
#include <ctime>
#include <string_view>

namespace {

template <class Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

/// Where libserialport looks a pty up.
bool is_pty_entry(std::string_view path) {
  return path.starts_with("/sys/class/tty/pts/");
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)
extern "C" {

int lstat(const char* path, struct stat* found) noexcept {
  return real<int(const char*, struct stat*)>("lstat")(is_pty_entry(path) ? "/proc/self" : path, found);
}

int __lxstat(int /*version*/, const char* path, struct stat* found) {
  return lstat(path, found);
}

ssize_t readlink(const char* path, char* target, std::size_t size) noexcept {
  if (is_pty_entry(path))
    return static_cast<ssize_t>(std::string_view("../../devices/virtual/tty").copy(target, size));
  return real<ssize_t(const char*, char*, std::size_t)>("readlink")(path, target, size);
}

int ioctl(int descriptor, unsigned long request, ...) noexcept {
  va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (request == TIOCMGET) {
    *static_cast<int*>(argument) = 0;
    // Only libserialport asks for the modem lines, so this is the proof that it is in use.
    constexpr std::string_view kProof = "libserialport has the port\n";
    return ::write(STDERR_FILENO, kProof.data(), kProof.size()) > 0 ? 0 : -1;
  }
  if (request == TIOCMBIS || request == TIOCMBIC || request == TIOCSBRK) return 0;
  return real<int(int, unsigned long, void*)>("ioctl")(descriptor, request, argument);
}

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  static auto* const read_clock = real<int(clockid_t, timespec*)>("clock_gettime");
  const int result = read_clock(clock, time);
  // An hour back, and forth again, every seven seconds.
  if (clock == CLOCK_REALTIME && time->tv_sec / 7 % 2 == 0) time->tv_sec -= 3600;
  return result;
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)
