// Stands in front of glibc's allocator, so that Eigen's and C libraries' calls count as well as `new`.
#include "realtime/call_counter.hpp"

#include <dlfcn.h>
#include <pthread.h>
#include <sys/prctl.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <string_view>

namespace {

std::atomic<const char*> watched_prefix = nullptr;
std::atomic<std::uint64_t> allocation_count = 0;
std::atomic<std::uint64_t> lock_count = 0;

void count_if_watched(std::atomic<std::uint64_t>& count) {
  const char* prefix = watched_prefix;
  if (prefix == nullptr) return;
  std::array<char, 17> name{};
  ::prctl(PR_GET_NAME, name.data());
  if (std::string_view(name.data()).starts_with(prefix)) ++count;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  count_if_watched(allocation_count);
  return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
  count_if_watched(allocation_count);
  return __libc_calloc(count, size);
}

void* realloc(void* block, std::size_t size) noexcept {
  count_if_watched(allocation_count);
  return __libc_realloc(block, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  count_if_watched(allocation_count);
  return __libc_memalign(alignment, size);
}

int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
  *block = aligned_alloc(alignment, size);
  return *block != nullptr ? 0 : ENOMEM;
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  static auto* const real =
      reinterpret_cast<int (*)(pthread_mutex_t*)>(::dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  count_if_watched(lock_count);
  return real(mutex);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

namespace reckon::test {

void count_calls_of(const char* thread_name_prefix) {
  allocation_count = lock_count = 0;
  watched_prefix = thread_name_prefix;
}

CallCounts counted_calls() {
  return {allocation_count, lock_count};
}

}  // namespace reckon::test
