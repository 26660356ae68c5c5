#include "ipc/doorbell.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace reckon {

Doorbell::Doorbell() : descriptor_(::eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
  if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "eventfd");
}

Doorbell::~Doorbell() {
  ::close(descriptor_);
}

void Doorbell::ring() const {
  ::eventfd_write(descriptor_, 1);
}

bool Doorbell::wait(std::chrono::nanoseconds timeout) const {
  const std::int64_t ns = std::max<std::int64_t>(timeout.count(), 0);
  const timespec limit{static_cast<time_t>(ns / 1'000'000'000), static_cast<long>(ns % 1'000'000'000)};
  pollfd watched{descriptor_, POLLIN, 0};
  eventfd_t rings = 0;
  return ::ppoll(&watched, 1, &limit, nullptr) > 0 && ::eventfd_read(descriptor_, &rings) == 0;
}

}  // namespace reckon
